-- One index for each filter and order of the console's large tables, so that a page reads only the rows that it shows.
create index rejection_reason on rejection (reason, last_seen, id);
create index rejection_claimed_node on rejection (claimed_node, last_seen, id);
create index rejection_policy on rejection (policy, last_seen, id);
create index rejection_source on rejection (source, last_seen, id);
create index rejection_failures on rejection (failures, id);

create index audit_entry_actor on audit_entry (actor, at_time, id);
create index audit_entry_action on audit_entry (action, at_time, id);

create index allowlist_entry_since on allowlist_entry (stamp_time, id);
create index node_pending on node (pending, id);
create index presence_health on presence (health, node);
