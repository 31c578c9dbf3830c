// The messages of /v1, as far as the console reads them. Amounts and 64-bit integers are text, and
// bytes are base64.

/** @typedef {Record<string, string>} Pairs */
/** @typedef {{origin: string, destination: string, amount: string, asset: string}} Movement */
/** @typedef {Movement & {up_to?: boolean, fallback_origins?: string[]}} Leg */
/** @typedef {Movement & {hold_id: string, expires_in?: string, expires_at?: string, external?: boolean, captured?: string}} HoldTerms */
/** @typedef {{account_id: string, height?: string, min_available?: string, max_balance?: string}} Condition */

/**
 * @typedef {object} Settings
 * @property {string} account_id
 * @property {string} asset
 * @property {string} status
 * @property {string} overdraft_limit
 * @property {string} owner_key
 * @property {Pairs} account_metadata
 */

/** @typedef {Settings & {balance: string, held: string, available: string, height: string}} Account */

/**
 * @typedef {object} Transaction
 * @property {string} sequence
 * @property {string} time
 * @property {number} rules_version
 * @property {string} type
 * @property {string} actor
 * @property {string} key_namespace
 * @property {string} idempotency_key
 * @property {Pairs} metadata
 * @property {Leg[]} legs
 * @property {string} reverses
 * @property {HoldTerms} [hold]
 * @property {Settings} [account]
 * @property {{code: string, scale: number}} [asset]
 * @property {string[]} given_fields
 * @property {{account_id: string, public_key: string, signature: string}[]} signatures
 * @property {{account_id: string, height: string, previous_sequence: string, balance: string, held: string, hash: string}[]} blocks
 * @property {string} [reversed_by]
 * @property {Condition[]} [conditions]
 * @property {{index: number, size: number, hash: string}} [group]
 * @property {Leg[]} [asked_legs]
 * @property {HoldTerms} [hold_after]
 * @property {{sequence: string, amounts: string[], earlier: string[]}} [refund]
 * @property {{strict: boolean, closed_before?: string}} [ledger_settings]
 * @property {string[]} [refunded]
 * @property {string} [effective_at]
 * @property {Seal} [seal]
 */

/**
 * @typedef {object} Seal
 * @property {string} as_of_sequence
 * @property {string} as_of_time
 * @property {string} accounts
 * @property {string} root_hash
 * @property {string} totals_hash
 */

/**
 * @typedef {object} Block
 * @property {string} account_id
 * @property {string} asset
 * @property {string} salt
 * @property {string} sequence
 * @property {string} height
 * @property {string} time
 * @property {string} balance
 * @property {string} held
 * @property {string} previous_hash
 * @property {string} hash
 * @property {Transaction} [transaction]
 */

/** @typedef {{blocks: Block[], next_page_token: string}} BlockPage */
/** @typedef {{ledger_id: string, header: object, sequence: string, verifier_key: string, account_prefixes: string[]}} Ledger */
/** @typedef {{note: string, size: string, root_hash: string, verifier_key: string}} Checkpoint */
/** @typedef {{leaf: string, hashes: string[]}} InclusionProof */
/** @typedef {{block: Block, index: string, hashes: string[], seal: Transaction, seal_proof: InclusionProof, checkpoint: Checkpoint}} BalanceProof */
/** @typedef {{group: string, external: boolean, asset: string, opening: string, debits: string, credits: string, closing: string}} TrialBalanceRow */
/** @typedef {{rows: TrialBalanceRow[], next_page_token: string, sequence: string, percent_done: number}} TrialBalancePage */
/** @typedef {{asset: string, in: string, out: string, sum_of_balances: string}} Totals */

/**
 * @typedef {object} Cluster
 * @property {string} leader
 * @property {{name: string, reachable: boolean, leaving: boolean, problem: string, grpc_address: string}[]} nodes
 * @property {{name: string, leader: string, replicas: {node: string, sequence: string, root_hash: string}[]}[]} ledgers
 */

export {};
