\set payee random(0, :accounts - 1)
\set payer (:payee + random(1, :accounts - 1)) % :accounts
\set amount random(1, 100)
SELECT transfer(nextval('keys'), :payer, :payee, :amount);
