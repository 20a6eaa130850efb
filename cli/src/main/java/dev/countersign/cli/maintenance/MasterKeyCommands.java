package dev.countersign.cli.maintenance;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.JsonFields;
import dev.countersign.cli.admin.Route;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import picocli.CommandLine.Command;

/** The commands under {@code master-key}. */
@Command(
        name = "master-key",
        description = "Rotate the key that encrypts the stored secrets.",
        subcommands = {MasterKeyCommands.Status.class, MasterKeyCommands.Rotation.class},
        footer = "  countersign master-key show")
public final class MasterKeyCommands {
    @Command(
            name = "show",
            description = "Show the ids of the key in use and the next, and what is left to do.",
            footer = "  countersign master-key show")
    static final class Status extends AdminAction {
        @Override
        protected void run() {
            show(admin().get(Route.of("master-key")));
        }
    }

    @Command(
            name = "rotate",
            description =
                    "Move to the next key, which every instance must have, and wait until no secret needs the old one.",
            footer = {
                "  (umask 077; openssl rand -base64 32 > .countersign/next-master-key)",
                "  countersign master-key rotate"
            })
    static final class Rotation extends AdminAction {
        private static final Duration PAUSE = Duration.ofMillis(500);

        @Override
        protected void run() {
            JsonNode status = admin().post(Route.of("master-key", "rotate"), new JsonFields());
            long told = 0;
            while (status.path("secretsLeft").asLong() > 0) {
                long left = status.path("secretsLeft").asLong();
                if (left != told) {
                    shell().note("Secrets left: " + left + ". The site goes on without this command.");
                    told = left;
                }
                LockSupport.parkNanos(PAUSE.toNanos());
                status = admin().get(Route.of("master-key"));
            }
            done(
                    status,
                    "Every secret is under master key " + status.path("key").asText() + ".");
            status.path("problems").forEach(problem -> shell().note(problem.asText()));
            shell().note("Copy the new key to a safe place. Keep the old one for the old backups.");
        }
    }
}
