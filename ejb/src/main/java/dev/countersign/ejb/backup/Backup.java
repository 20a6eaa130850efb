package dev.countersign.ejb.backup;

/** A backup in memory, and a name for its file. */
public record Backup(String fileName, byte[] content) {}
