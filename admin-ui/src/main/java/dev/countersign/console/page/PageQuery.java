package dev.countersign.console.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.annotation.PostConstruct;
import jakarta.faces.component.UIComponent;
import jakarta.faces.component.UIData;
import jakarta.faces.context.FacesContext;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.io.Serializable;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.primefaces.component.column.Column;

/** The page's subject and table filters. They start from the URL's query, so any view can be linked to. */
@Named("query")
@ViewScoped
public class PageQuery extends TypedFields implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final String TABLE = "list:table";
    private static final String PAGE = "page";
    private static final String SORT = "sort";

    private final HashMap<String, @Nullable Object> values = new HashMap<>();

    @PostConstruct
    void read() {
        FacesContext faces = FacesContext.getCurrentInstance();
        if (!faces.isPostback()) {
            values.putAll(faces.getExternalContext().getRequestParameterMap());
            values.keySet().removeAll(Set.of(PAGE, SORT));
        }
    }

    /** On a page's first request, checks its subject, and puts its table at the page and in the order of the address. */
    public void beforeRender() {
        FacesContext faces = FacesContext.getCurrentInstance();
        if (!faces.isPostback()) {
            SubjectCheck.read(faces.getViewRoot());
            if (faces.getViewRoot().findComponent(TABLE) instanceof UIData table) {
                position(table, faces.getExternalContext().getRequestParameterMap());
            }
        }
    }

    private static void position(UIData table, Map<String, String> address) {
        String page = address.getOrDefault(PAGE, "");
        if (page.matches("[1-9]\\d{0,5}")) {
            table.setFirst((Integer.parseInt(page) - 1) * table.getRows());
        }
        String sort = address.getOrDefault(SORT, "");
        for (UIComponent child : table.getChildren()) {
            if (child instanceof Column column && sort.replaceFirst("^-", "").equals(column.getField())) {
                column.setSortOrder(sort.startsWith("-") ? "desc" : "asc");
            }
        }
    }

    /** A changed filter starts again from the table's first page. */
    public void changed() {
        if (FacesContext.getCurrentInstance().getViewRoot().findComponent(TABLE) instanceof UIData table) {
            table.setFirst(0);
        }
    }

    /** The filters that are set, as in {@code ?node=a&policy=b}. */
    public String asQueryString() {
        return values.keySet().stream()
                .filter(name -> !text(name).isEmpty())
                .map(name -> URLEncoder.encode(name, UTF_8) + "=" + URLEncoder.encode(text(name), UTF_8))
                .collect(Collectors.joining("&", "?", ""));
    }

    /** Whether any filter is set. */
    public boolean narrowed() {
        return values.keySet().stream().anyMatch(name -> !text(name).isEmpty());
    }

    @Override
    public Map<String, @Nullable Object> values() {
        return values;
    }
}
