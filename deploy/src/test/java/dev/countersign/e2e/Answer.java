package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.core.json.Json;

/** An HTTP response. */
public record Answer(int status, java.net.http.HttpHeaders headers, String text) {
    public JsonNode json() {
        return Json.LENIENT.read(text, JsonNode.class);
    }

    /** Empty when there is no such header. */
    public String header(String name) {
        return headers.firstValue(name).orElse("");
    }

    /** Fails the test unless the call succeeded. */
    public Answer ok() {
        assertThat(status).as(text).isBetween(200, 299);
        return this;
    }
}
