package dev.countersign.console.transfer;

import jakarta.faces.view.ViewScoped;
import java.io.Serializable;

/** The file that the import page previews. It is kept, so that the bytes that are imported are those that were shown. */
@ViewScoped
public class ChosenFile implements Serializable {
    private static final long serialVersionUID = 1L;

    private String name = "";
    private byte[] bytes = new byte[0];

    void keep(String fileName, byte[] content) {
        name = fileName;
        bytes = content;
    }

    void forget() {
        keep("", new byte[0]);
    }

    /** Empty while no file is chosen. */
    String name() {
        return name;
    }

    byte[] bytes() {
        return bytes;
    }
}
