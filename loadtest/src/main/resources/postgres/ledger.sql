-- The least that a SQL ledger needs: balances that cannot go negative, and a journal with unique keys.
-- It has no chains, no Merkle tree and no index of an account's history.
CREATE TABLE accounts (
  id integer PRIMARY KEY,
  balance bigint NOT NULL CHECK (balance >= 0)
) WITH (fillfactor = 50);

CREATE TABLE transfers (
  idempotency_key bigint PRIMARY KEY,
  time timestamptz NOT NULL DEFAULT now(),
  origin integer NOT NULL,
  destination integer NOT NULL,
  amount bigint NOT NULL
);

-- Stands in for time-ordered keys from the callers.
CREATE SEQUENCE keys;

-- One round trip. Rows are locked in the order of their ids, so there is no deadlock.
CREATE FUNCTION transfer(key bigint, payer integer, payee integer, sum bigint) RETURNS void AS $$
DECLARE
  to_lower bigint := CASE WHEN payee < payer THEN sum ELSE -sum END;
BEGIN
  INSERT INTO transfers (idempotency_key, origin, destination, amount)
    VALUES (key, payer, payee, sum) ON CONFLICT DO NOTHING;
  IF FOUND THEN
    UPDATE accounts SET balance = balance + to_lower WHERE id = least(payer, payee);
    UPDATE accounts SET balance = balance - to_lower WHERE id = greatest(payer, payee);
  END IF;
END
$$ LANGUAGE plpgsql;

INSERT INTO accounts SELECT id, 100000000000 FROM generate_series(0, :accounts - 1) AS id;
VACUUM ANALYZE accounts;
