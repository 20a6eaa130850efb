-- What an instance reports about itself with each heartbeat.
alter table instance add column obstacle varchar;
alter table instance add column master_key_problem varchar;
alter table instance add column quota_used double precision default 0 not null;

-- When a peer last answered or called, and whether the last failure was its refusal of this site.
alter table peer add column last_heard timestamp with time zone;
update peer set last_heard = last_sync;
alter table peer add column refusing boolean default false not null;
