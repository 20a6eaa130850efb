package dev.countersign.console.page;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import jakarta.faces.application.FacesMessage;
import jakarta.faces.context.FacesContext;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.io.Serializable;
import java.util.Map;
import java.util.Objects;
import org.primefaces.PrimeFaces;

/** Tracks which of the page's dialogs is open, and runs its action. Every change is made through a dialog. */
@Named
@ViewScoped
public class Dialog implements Serializable {
    private static final long serialVersionUID = 1L;

    @Inject
    DialogForm form;

    private String name = "";
    private String subject = "";

    public String name() {
        return name;
    }

    /** What the button that opened it stood for, such as a row's id. It is not a row number, which a refresh could move. */
    public String subject() {
        return subject;
    }

    /** Runs the action. Then the dialog closes and says {@code done}, or stays as typed with the problem beside its button. */
    public void attempt(String done, Runnable action) {
        attempt(() -> {
            action.run();
            FacesContext.getCurrentInstance().addMessage(null, new FacesMessage(done));
            name = "";
            PrimeFaces.current().ajax().update("toasts");
            PrimeFaces.current().ajax().addCallbackParam("done", true);
        });
    }

    /** As above, for an action that ends with {@link #next}. */
    public void attempt(Runnable action) {
        try {
            action.run();
        } catch (ProblemException problem) {
            String message = FieldLabels.inForm(name, problem.getMessage());
            FacesContext.getCurrentInstance()
                    .addMessage(null, new FacesMessage(FacesMessage.SEVERITY_ERROR, message, null));
            PrimeFaces.current().ajax().addCallbackParam("field", Objects.toString(problem.field(), ""));
        }
    }

    /** Shows another dialog in this one's place, as for a result. */
    public void next(String nextName) {
        name = nextName;
        PrimeFaces.current().ajax().update("dialog-body");
        PrimeFaces.current().ajax().addCallbackParam("next", true);
    }

    /** As {@link #attempt}, then goes to another page, such as {@code nodes.xhtml}, which says {@code done}. */
    public void leaveAfter(String done, String page, Runnable action) {
        attempt(() -> {
            action.run();
            PrimeFaces.current().ajax().addCallbackParam("toast", done);
            PrimeFaces.current().ajax().addCallbackParam("page", page);
        });
    }

    /** Creates something with a PUT, then goes to its page. The PUT expects revision 0, so it replaces nothing. */
    public void create(String kind, String id, Runnable put) {
        leaveAfter("Created " + kind + " " + id + ".", Show.address(kind, "id", id), () -> {
            form.set("revision", 0);
            try {
                put.run();
            } catch (ProblemException e) {
                throw "revision".equals(e.field())
                        ? ProblemException.conflict("There is already a " + kind + " " + Text.quote(id)
                                + ". Edit that, or choose another name.")
                        : e;
            }
        });
    }

    String openRequested() {
        Map<String, String> request =
                FacesContext.getCurrentInstance().getExternalContext().getRequestParameterMap();
        name = request.getOrDefault("dialog", "");
        subject = request.getOrDefault("subject", "");
        return name;
    }
}
