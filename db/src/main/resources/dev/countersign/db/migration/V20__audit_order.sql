-- The order in which entries were seen to be committed, which their times do not give. A job sets it.
alter table audit_entry add column feed_position bigint;
create unique index audit_entry_feed on audit_entry (feed_position);
