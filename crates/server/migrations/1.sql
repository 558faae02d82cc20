-- Written for PostgreSQL. On SQLite, BYTEA is read as BLOB. Times are Unix seconds.
CREATE TABLE settings (name TEXT PRIMARY KEY, value BYTEA NOT NULL);

CREATE TABLE accounts (
  name TEXT PRIMARY KEY,
  created_at BIGINT NOT NULL,
  owner_key BYTEA NOT NULL,
  -- JSON. Empty, like the ETag, until the first version arrives.
  sign_in TEXT NOT NULL DEFAULT '',
  etag TEXT NOT NULL DEFAULT '',
  lock_id TEXT NOT NULL DEFAULT '',
  lock_device TEXT NOT NULL DEFAULT '',
  lock_expires_at BIGINT NOT NULL DEFAULT 0,
  frozen_until BIGINT NOT NULL DEFAULT 0,
  news BIGINT NOT NULL DEFAULT 0,
  news_at BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX accounts_by_news ON accounts (news_at);

CREATE TABLE invitations (
  hash BYTEA PRIMARY KEY,
  expires_at BIGINT NOT NULL,
  account TEXT NOT NULL DEFAULT ''
);

CREATE TABLE devices (
  account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
  id TEXT NOT NULL,
  name TEXT NOT NULL,
  public_key BYTEA NOT NULL,
  certificate BYTEA NOT NULL,
  certificate_hash BYTEA NOT NULL UNIQUE,
  enrolled_at BIGINT NOT NULL,
  last_seen_at BIGINT NOT NULL,
  revoked BIGINT NOT NULL DEFAULT 0,
  PRIMARY KEY (account, id)
);

CREATE TABLE versions (
  account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
  number BIGINT NOT NULL,
  etag TEXT NOT NULL,
  size BIGINT NOT NULL,
  -- The 32-byte digests, one after another.
  attachments BYTEA NOT NULL,
  data BYTEA NOT NULL,
  PRIMARY KEY (account, number)
);

CREATE TABLE attachments (
  account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
  digest BYTEA NOT NULL,
  size BIGINT NOT NULL,
  added_at BIGINT NOT NULL,
  data BYTEA NOT NULL,
  PRIMARY KEY (account, digest)
);

CREATE TABLE recovery_tokens (
  lookup BYTEA PRIMARY KEY,
  account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
  starter BYTEA NOT NULL,
  salt BYTEA NOT NULL,
  hash BYTEA NOT NULL
);
CREATE INDEX recovery_tokens_by_account ON recovery_tokens (account);

-- The state includes the account's queue of mail.
CREATE TABLE guardians (
  account TEXT PRIMARY KEY REFERENCES accounts ON DELETE CASCADE,
  has_mail BIGINT NOT NULL,
  state BYTEA NOT NULL
);
CREATE INDEX guardians_with_mail ON guardians (account) WHERE has_mail = 1;

CREATE TABLE address_checks (
  account TEXT PRIMARY KEY REFERENCES accounts ON DELETE CASCADE,
  state BYTEA NOT NULL
);

CREATE TABLE cancel_links (
  hash BYTEA PRIMARY KEY,
  account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE
);
CREATE INDEX cancel_links_by_account ON cancel_links (account);

CREATE TABLE log (
  account TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE,
  number BIGINT NOT NULL,
  at BIGINT NOT NULL,
  text TEXT NOT NULL,
  caller TEXT NOT NULL,
  PRIMARY KEY (account, number)
);

CREATE TABLE nonces (nonce TEXT PRIMARY KEY, expires_at BIGINT NOT NULL);

CREATE TABLE throttles (name TEXT PRIMARY KEY, count BIGINT NOT NULL, resets_at BIGINT NOT NULL);
