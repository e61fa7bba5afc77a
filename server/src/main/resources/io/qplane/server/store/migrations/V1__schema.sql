-- Runs on SQLite and on PostgreSQL. Columns named *_ns hold nanoseconds, times since the Unix epoch.

CREATE TABLE farm_version (version BIGINT NOT NULL);
INSERT INTO farm_version VALUES (0);

-- 'live' is the farm, and 'file' the farm file as it was last read.
CREATE TABLE farms (
  name TEXT PRIMARY KEY,
  changes BYTEA NOT NULL -- the qplane.v1.ChangeFarmRequest that builds it from nothing
);

CREATE TABLE estimates (
  kind TEXT NOT NULL,
  a TEXT NOT NULL,
  b TEXT NOT NULL, -- empty for a QPU
  value BIGINT NOT NULL,
  sample_ns BIGINT NOT NULL,
  stale BOOLEAN NOT NULL,
  hardware BOOLEAN NOT NULL,
  memory BYTEA NOT NULL, -- the estimator's state, as big-endian doubles
  PRIMARY KEY (kind, a, b)
);

CREATE TABLE senders (
  id TEXT PRIMARY KEY,
  sequence BIGINT NOT NULL,
  time_ns BIGINT NOT NULL
);

CREATE TABLE leases (
  id TEXT PRIMARY KEY,
  number BIGINT NOT NULL,
  status TEXT NOT NULL,
  owner TEXT NOT NULL,
  job_id TEXT NOT NULL,
  create_ns BIGINT NOT NULL,
  expire_ns BIGINT NOT NULL,
  duration_ns BIGINT NOT NULL,
  ended BIGINT NOT NULL, -- 0 while active, then counts the leases that have ended
  placement BYTEA NOT NULL -- qplane.v1.Placement
);
CREATE INDEX leases_by_end ON leases (ended);

CREATE TABLE receipts (
  owner TEXT NOT NULL,
  name TEXT NOT NULL, -- the idempotency key
  fingerprint TEXT NOT NULL,
  time_ns BIGINT NOT NULL,
  answer BYTEA NOT NULL, -- qplane.v1.AllocateResponse
  PRIMARY KEY (owner, name)
);

-- Times and durations that are not set are 0.
CREATE TABLE jobs (
  id TEXT PRIMARY KEY,
  number BIGINT NOT NULL, -- that of its first event
  status TEXT NOT NULL,
  owner TEXT NOT NULL,
  fingerprint TEXT NOT NULL,
  width INTEGER NOT NULL,
  connectivity DOUBLE PRECISION NOT NULL,
  max_partitions INTEGER NOT NULL,
  priority INTEGER NOT NULL,
  detailed BOOLEAN NOT NULL, -- its source has gates or a graph
  depends_on TEXT NOT NULL, -- one id a line
  deadline_ns BIGINT NOT NULL,
  run_ns BIGINT NOT NULL,
  lease_ns BIGINT NOT NULL,
  submit_ns BIGINT NOT NULL,
  start_ns BIGINT NOT NULL,
  end_ns BIGINT NOT NULL,
  lease_id TEXT NOT NULL, -- empty until it is placed
  placement BYTEA NOT NULL, -- qplane.v1.Placement
  detail TEXT NOT NULL,
  ended BIGINT NOT NULL -- 0 while it waits or runs, then the number of its last event
);
CREATE INDEX jobs_by_status ON jobs (status, number);
CREATE INDEX jobs_by_owner ON jobs (owner, status, number);
CREATE INDEX jobs_by_end ON jobs (ended);

CREATE TABLE job_sources (
  id TEXT PRIMARY KEY,
  spec BYTEA NOT NULL, -- qplane.v1.JobSpec
  program TEXT NOT NULL -- empty until it is placed, and unless it asks for one
);

CREATE TABLE job_events (
  number BIGINT PRIMARY KEY, -- the cursor
  job_id TEXT NOT NULL,
  status TEXT NOT NULL
);
