CREATE TABLE site (version integer NOT NULL, name text NOT NULL);

-- The text of a users.toml.
CREATE TABLE users (revision bigint NOT NULL, roll text NOT NULL);
INSERT INTO users VALUES (1, 'version = 1');

-- `epoch` is the start of the server that heard the last beat. `sound` is the same, for the last
-- beat at which no step had been run without being written ahead.
CREATE SEQUENCE gateway_numbers;
CREATE TABLE gateways (
    number bigint PRIMARY KEY,
    run text NOT NULL UNIQUE,
    host text NOT NULL,
    pid bigint NOT NULL,
    serves boolean NOT NULL DEFAULT false,
    beat timestamptz NOT NULL DEFAULT now(),
    epoch timestamptz NOT NULL DEFAULT pg_postmaster_start_time(),
    sound timestamptz
);

-- A killed process loses its connections at once. A lost machine only falls silent. After the
-- server's own restart, everyone has time to come back.
CREATE VIEW living AS SELECT * FROM gateways WHERE CASE
    WHEN epoch <> pg_postmaster_start_time() THEN pg_postmaster_start_time() > now() - interval '10 s'
    ELSE beat > now() - interval '10 s'
        AND 'goldkey ' || run IN (SELECT application_name FROM pg_stat_activity)
    END;

CREATE TABLE listings (
    gateway bigint REFERENCES gateways ON DELETE CASCADE,
    session bigint,
    listing json NOT NULL,
    PRIMARY KEY (gateway, session)
);

CREATE TABLE letters (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    recipient bigint NOT NULL REFERENCES gateways ON DELETE CASCADE,
    expires timestamptz,
    is_read boolean NOT NULL DEFAULT false,
    question text NOT NULL,
    answer text
);

-- `origin` is the first `id`, so that a first write which is tried again cannot undo a claim.
CREATE TABLE sessions (
    id bigint PRIMARY KEY,
    origin bigint NOT NULL UNIQUE,
    owner text NOT NULL,
    holder bigint,
    expires timestamptz,
    is_doubtful boolean NOT NULL DEFAULT false,
    saved timestamptz NOT NULL DEFAULT now(),
    doing text NOT NULL DEFAULT '',
    is_lost boolean NOT NULL DEFAULT false,
    typing bytea NOT NULL DEFAULT '',
    state bytea NOT NULL DEFAULT ''
) WITH (fillfactor = 50);
CREATE INDEX ON sessions (owner);

CREATE TABLE workspaces (
    name text,
    layout bigint,
    data bytea,
    gateway bigint,
    instance bigint,
    PRIMARY KEY (name, layout)
);

-- The servers that each run has used in transactions.
CREATE TABLE parties (run text, party text, PRIMARY KEY (run, party));

-- `owed` has the servers that may not have carried out a commit.
CREATE TABLE decisions (
    run text,
    number bigint,
    commits boolean NOT NULL,
    owed text[] NOT NULL,
    PRIMARY KEY (run, number)
);
