package dev.countersign.client;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;

/** A locked file that shows that a process runs on a replica's folder. The caller holds the folder's lock. */
record RunningMark(Path file, FileChannel channel) {
    private static final String PREFIX = "running-";
    private static final UUID PROCESS = UUID.randomUUID();

    static RunningMark in(Path folder) {
        Path file = folder.resolve(PREFIX + PROCESS + "-" + UUID.randomUUID());
        try {
            FileChannel channel = FileChannel.open(
                    file,
                    Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
                    PrivateFiles.mode(file, "rw-------"));
            channel.lock();
            return new RunningMark(file, channel);
        } catch (IOException e) {
            throw PrivateFiles.unwritable(folder, e);
        }
    }

    /** Removes this mark and those of processes that have died, and returns whether any is left. */
    boolean removeAndFindOthers() {
        Path folder = Objects.requireNonNull(file.getParent());
        try {
            channel.close();
            Files.deleteIfExists(file);
            boolean found = false;
            try (DirectoryStream<Path> marks = Files.newDirectoryStream(folder, PREFIX + "*")) {
                for (Path other : marks) {
                    found |= isHeld(other) || !Files.deleteIfExists(other);
                }
            }
            return found;
        } catch (IOException e) {
            throw PrivateFiles.unwritable(folder, e);
        }
    }

    private static boolean isHeld(Path mark) throws IOException {
        // Closing a second channel to a file would drop this process's lock on it.
        if (String.valueOf(mark.getFileName()).startsWith(PREFIX + PROCESS)) {
            return true;
        }
        try (FileChannel probe = FileChannel.open(mark, StandardOpenOption.WRITE)) {
            return probe.tryLock() == null;
        } catch (OverlappingFileLockException anotherApplicationInThisJvm) {
            return true;
        }
    }
}
