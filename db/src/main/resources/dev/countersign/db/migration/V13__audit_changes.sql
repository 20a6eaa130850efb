-- The fields that an audit entry changed, as JSON. Null if it lists none.
alter table audit_entry add column changes varchar;
