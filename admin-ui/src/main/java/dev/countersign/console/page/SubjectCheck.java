package dev.countersign.console.page;

import jakarta.faces.component.UIViewRoot;
import jakarta.faces.event.PhaseEvent;
import jakarta.faces.event.PhaseId;
import jakarta.faces.event.PhaseListener;

/**
 * Reads a page's subject before Faces works on the page, so that one which is gone goes straight to
 * {@link PageFailures}. Faces logs a stack trace for an exception that it meets later.
 */
public class SubjectCheck implements PhaseListener {
    private static final long serialVersionUID = 1L;

    /** Evaluates the title, which a page about one thing takes from that thing. */
    static void read(UIViewRoot page) {
        Object unused = page.getAttributes().get("pageTitle");
    }

    @Override
    public PhaseId getPhaseId() {
        return PhaseId.RESTORE_VIEW;
    }

    /** A page that is loaded anew is not built yet. {@link PageQuery#beforeRender} checks that one. */
    @Override
    public void afterPhase(PhaseEvent event) {
        UIViewRoot page = event.getFacesContext().getViewRoot();
        if (page != null && event.getFacesContext().isPostback()) {
            read(page);
        }
    }
}
