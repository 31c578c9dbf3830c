// Pays an order over HTTP. docs/languages.md says how to generate the package ledger.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"os"
	"time"

	"example/ledger"
)

// retrying repeats a call. Its idempotency key keeps it from being applied twice.
func retrying(call func() (*ledger.Receipt, *ledger.Error)) (*ledger.Receipt, error) {
	for _, pause := range []time.Duration{0, 200, 500, 1000, 2000, 4000, 8000} {
		time.Sleep(pause * time.Millisecond)
		receipt, failure := call()
		if receipt != nil {
			return receipt, nil
		}
		if failure != nil && failure.Error.Code != 429 && failure.Error.Code < 500 {
			return nil, fmt.Errorf("refused: %s", failure.Error.Message)
		}
	}
	return nil, errors.New("the outcome is unknown; send it again later, under the same key")
}

// amount is text. Count in minor units, as a float would make 0.1 + 0.2 inexact.
func amount(cents uint64) string {
	return fmt.Sprintf("%d.%02d", cents/100, cents%100)
}

func pay(url string) error {
	client, err := ledger.NewClientWithResponses(url, ledger.WithHTTPClient(&http.Client{Timeout: 10 * time.Second}))
	if err != nil {
		return err
	}
	topUp := ledger.DepositRequest{Destination: "go:alice", Amount: amount(10000), IdempotencyKey: new("go/top-up-1")}
	if _, err := retrying(func() (*ledger.Receipt, *ledger.Error) {
		reply, err := client.DepositWithResponse(context.Background(), nil, topUp)
		if err != nil {
			return nil, nil
		}
		return reply.JSON200, reply.JSONDefault
	}); err != nil {
		return err
	}
	payment := ledger.TransferRequest{Origin: "go:alice", Destination: "go:shop", Amount: new(amount(10 + 20)), IdempotencyKey: new("go/order-1")}
	receipt, err := retrying(func() (*ledger.Receipt, *ledger.Error) {
		reply, err := client.TransferWithResponse(context.Background(), nil, payment)
		if err != nil {
			return nil, nil
		}
		return reply.JSON200, reply.JSONDefault
	})
	if err != nil {
		return err
	}
	fmt.Printf("balance %s, replayed %t\n", receipt.Accounts[0].Balance, receipt.Replayed)
	return nil
}

func main() {
	url := "http://127.0.0.1:4000"
	if len(os.Args) > 1 {
		url = os.Args[1]
	}
	if err := pay(url); err != nil {
		log.Fatal(err)
	}
}
