package dev.countersign.console.access;

import dev.countersign.console.page.Choices;
import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Rows;
import dev.countersign.core.Labelled;
import dev.countersign.ejb.access.ApiToken;
import dev.countersign.ejb.access.ApiTokens;
import dev.countersign.ejb.access.Role;
import dev.countersign.ejb.access.TokenTable;
import dev.countersign.ejb.browse.TablePage;
import dev.countersign.ejb.browse.TableRequest;
import dev.countersign.ejb.directory.DirectoryReport;
import dev.countersign.ejb.login.LoginAdministration;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Named tokens, other people's logins, and the check of the directory. */
@Named
@RequestScoped
public class AccessPage extends ConsolePage {
    @Inject
    TokenTable table;

    @Inject
    ApiTokens tokens;

    @Inject
    LoginAdministration logins;

    private final Rows<ApiToken> rows = new Rows<>(this::read);
    private ApiTokens.@Nullable IssuedToken issued;
    private @Nullable DirectoryReport report;

    public Rows<ApiToken> rows() {
        return rows;
    }

    public List<String> roles() {
        return Choices.of(Role.values());
    }

    /** Known only in the request that made it. */
    public ApiTokens.@Nullable IssuedToken issued() {
        return issued;
    }

    public @Nullable DirectoryReport report() {
        return report;
    }

    public void create() {
        dialog.attempt(() -> {
            Role role = Labelled.parse(Role.class, "role", form.text("role"));
            issued = tokens.create(
                    actor(), new ApiTokens.TokenSpec(form.text("name"), role, form.optional("expiresIn")));
            dialog.next("issued");
        });
    }

    public void delete() {
        dialog.attempt("Deleted token " + dialog.subject() + ".", () -> tokens.delete(actor(), dialog.subject()));
    }

    public void logOut() {
        dialog.attempt(
                "Ended the logins of " + form.text("user") + ".", () -> logins.logOut(actor(), form.text("user")));
    }

    public void check() {
        dialog.attempt(() -> {
            report = logins.checkDirectory(actor(), form.text("user"));
            dialog.next("checked");
        });
    }

    private TablePage<ApiToken> read(TableRequest request) {
        return table.page(actor(), request);
    }
}
