package dev.countersign.console.access;

import dev.countersign.console.page.Choices;
import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.PagedRows;
import dev.countersign.core.Labelled;
import dev.countersign.core.Scope;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.directory.DirectoryReport;
import dev.countersign.ejb.security.login.LiveLogin;
import dev.countersign.ejb.security.login.LoginAdministration;
import dev.countersign.ejb.security.token.ApiToken;
import dev.countersign.ejb.security.token.ApiTokenService;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The page for API tokens, other users' logins, and the check of the directory. */
@Named
@RequestScoped
public class AccessPage extends ConsolePage {
    @Inject
    ApiTokenService tokens;

    @Inject
    LoginAdministration logins;

    private final PagedRows<ApiToken> rows = new PagedRows<>(request -> tokens.page(actor(), request));
    private ApiTokenService.@Nullable IssuedToken issued;
    private @Nullable DirectoryReport report;

    public PagedRows<ApiToken> rows() {
        return rows;
    }

    public List<String> roles() {
        return Choices.of(Role.values());
    }

    /** Known only in the request that made it. */
    public ApiTokenService.@Nullable IssuedToken issued() {
        return issued;
    }

    public @Nullable DirectoryReport report() {
        return report;
    }

    public void create() {
        dialog.attempt(() -> {
            Role role = Labelled.parse(Role.class, "role", form.text("role"));
            String scope = form.optional("scope");
            issued = tokens.create(
                    actor(),
                    new ApiTokenService.TokenSpec(
                            form.text("name"),
                            role,
                            form.text("expiresIn").isEmpty() ? null : form.withUnit("expiresIn"),
                            scope == null ? null : Scope.parse(scope).patterns()));
            dialog.next("issued");
        });
    }

    public void delete() {
        dialog.attempt("Deleted token " + dialog.subject() + ".", () -> tokens.delete(actor(), dialog.subject()));
    }

    public List<LiveLogin> liveLogins() {
        return logins.live(actor());
    }

    public void logOut() {
        String user = dialog.subject().isEmpty() ? form.text("user") : dialog.subject();
        dialog.attempt(
                "Ended any login under the name " + user + ".", () -> logins.logOut(actor(), user, form.flag("force")));
    }

    public void check() {
        dialog.attempt(() -> {
            report = logins.checkDirectory(actor(), form.text("user"));
            dialog.next("checked");
        });
    }
}
