// Command tlogcheck holds a live server's checkpoints and proofs to Go's own transparency-log code.
//
// It makes deposits on the server at the URL that it is given, which must hold a throwaway ledger.
package main

import (
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"strconv"
	"strings"

	"golang.org/x/mod/sumdb/note"
	"golang.org/x/mod/sumdb/tlog"
)

type server string

// reply has the fields of every answer that is read here. Base64 decodes into []byte by itself.
type reply struct {
	LedgerID    string `json:"ledger_id"`
	VerifierKey string `json:"verifier_key"`
	Note        string
	Leaf        []byte
	Hashes      [][]byte
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: tlogcheck http://127.0.0.1:PORT")
	}
	s := server(os.Args[1])
	ledger := s.call("GET", "/v1/ledger", "")
	key := must(note.NewVerifier(ledger.VerifierKey))
	var trees []tlog.Tree
	for _, deposits := range []int{1, 1, 1, 4, 56, 1, 1, 63, 172} {
		items := strings.Repeat(`,{"deposit":{"destination":"tlogcheck","amount":"1"}}`, deposits)
		s.call("POST", "/v1/batch", `{"items":[`+items[1:]+`]}`)
		trees = append(trees, s.checkpoint(key, ledger.LedgerID))
	}
	proofs := 0
	for i, tree := range trees {
		s.checkInclusions(tree)
		for _, older := range trees[:i+1] {
			proof := s.call("GET", fmt.Sprintf("/v1/proofs/consistency?from_size=%d&to_size=%d", older.N, tree.N), "")
			check(tlog.CheckTree(proof.path(), tree.N, tree.Hash, older.N, older.Hash))
		}
		proofs += int(tree.N) + i + 1
	}
	fmt.Printf("note and tlog accept %d checkpoints and %d proofs\n", len(trees), proofs)
}

func (s server) checkpoint(key note.Verifier, ledgerID string) tlog.Tree {
	signed := s.call("GET", "/v1/checkpoint", "").Note
	lines := strings.Split(must(note.Open([]byte(signed), note.VerifierList(key))).Text, "\n")
	if lines[0] != "financechain/"+ledgerID {
		log.Fatalf("the origin is %q", lines[0])
	}
	return tlog.Tree{N: must(strconv.ParseInt(lines[1], 10, 64)), Hash: must(tlog.ParseHash(lines[2]))}
}

func (s server) checkInclusions(tree tlog.Tree) {
	for index := range tree.N {
		proof := s.call("GET", fmt.Sprintf("/v1/proofs/inclusion?sequence=%d&size=%d", index+1, tree.N), "")
		check(tlog.CheckRecord(proof.path(), tree.N, tree.Hash, index, tlog.RecordHash(proof.Leaf)))
	}
}

func (s server) call(method, path, body string) reply {
	response := must(http.DefaultClient.Do(must(http.NewRequest(method, string(s)+path, strings.NewReader(body)))))
	defer response.Body.Close()
	text := must(io.ReadAll(response.Body))
	if response.StatusCode != http.StatusOK {
		log.Fatalf("%s: %s", path, text)
	}
	var r reply
	check(json.Unmarshal(text, &r))
	return r
}

func (r reply) path() []tlog.Hash {
	var path []tlog.Hash
	for _, hash := range r.Hashes {
		path = append(path, tlog.Hash(hash))
	}
	return path
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
