-- A token itself is never stored.
create table api_token (
    name       varchar(64) primary key,
    token_hash varchar(64) not null unique,
    role       varchar(16) not null,
    created    timestamp with time zone not null,
    created_by varchar not null,
    expires    timestamp with time zone not null
);

-- Each user's latest logout. It ends every login of theirs from before that time.
create table logout (
    user_name varchar primary key,
    at_time   timestamp with time zone not null
);
