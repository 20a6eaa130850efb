package dev.countersign.e2e.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.cli.shell.Exit;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Operator;
import dev.countersign.e2e.Server;
import dev.countersign.ejb.security.access.Role;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Named tokens, and what each role may do with one. */
class TokensIT {
    final Api api = Server.shared().api();
    final Operator operator = Operator.of(Server.shared());
    final String name = Api.unique("token");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            VIEWER   | GET  | keyrings/NAME                   | ''
            VIEWER   | GET  | export/audit                    | ''
            OPERATOR | PUT  | allowlist/NAME                  | ''
            OPERATOR | POST | keyrings/NAME/rotate            | ''
            ADMIN    | POST | keyrings/NAME/versions/1/secret | ''
            ADMIN    | PUT  | nodes/NAME                      | ''
            ADMIN    | POST | tickets                         | {"node": "NAME"}
            ADMIN    | POST | tokens                          | {"name": "NAME", "role": "admin"}
            ADMIN    | GET  | tokens                          | ''
            """)
    void aCallIsRefusedBelowItsRoleAndAnsweredAtIt(Role least, String method, String path, String body) {
        api.admin("PUT", "keyrings/" + name).ok();

        for (Role role : Role.values()) {
            if (least.includes(role)) {
                int status = create(name + role.label(), role, "1h")
                        .admin(method, path.replace("NAME", name), body.replace("NAME", name))
                        .status();
                assertThat(status).as(role.label()).isEqualTo(role == least ? 200 : 403);
            }
        }
    }

    @Test
    void aTokenActsUnderItsNameUntilItIsDeleted() {
        Api program = create(name, Role.OPERATOR, "1h");
        program.admin("PUT", "allowlist/" + name).ok();

        assertThat(operator.run("audit").ok().out()).containsPattern("token:" + name + " +127.0.0.1 +allowlist");
        assertThat(operator.run("token list").ok().out()).contains(name).doesNotContain(program.token());
        operator.run("token create %s --role admin", name).refused(Exit.BLOCKED, "already");

        operator.run("token delete %s", name).ok();
        assertThat(program.admin("GET", "nodes").status()).isEqualTo(401);
    }

    @Test
    void aTokenWithAScopeChangesItsOwnNamesAndReadsAll() {
        Api team = new Api(
                api.url(),
                operator.run("token create %s --role admin --scope %s", name, name + "-*")
                        .ok()
                        .out()
                        .strip());
        api.admin("PUT", "keyrings/" + name).ok();

        team.admin("PUT", "keyrings/" + name + "-ring").ok();
        team.admin("POST", "keyrings/" + name + "-ring/versions/1/secret").ok();
        team.admin("GET", "keyrings/" + name).ok();

        assertThat(team.admin("POST", "keyrings/" + name + "/versions/1/secret").status())
                .isEqualTo(403);
        assertThat(team.admin("GET", "tokens").status()).isEqualTo(403);
        assertThat(api.admin("GET", "tokens/" + name).ok().json().get("scope").toString())
                .isEqualTo("[\"" + name + "-*\"]");
        assertThat(operator.run("token list").ok().out()).contains(name + "-*");
        assertThat(api.admin("POST", "tokens", Map.of("name", name + "2", "role", "admin", "scope", List.of()))
                        .status())
                .isEqualTo(400);
    }

    @Test
    void aTokenExpires() {
        Api program = create(name, Role.VIEWER, "1s");

        await().until(() -> program.admin("GET", "nodes").status() == 401);
        assertThat(api.admin("GET", "tokens/" + name).json().get("expired").asBoolean())
                .isTrue();
    }

    private Api create(String token, Role role, String lifetime) {
        return new Api(
                api.url(),
                operator.run("token create %s --role %s --expires-in %s", token, role.label(), lifetime)
                        .ok()
                        .out()
                        .strip());
    }
}
