package dev.countersign.core.policy;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import inet.ipaddr.IPAddress;
import inet.ipaddr.IPAddressString;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A set of IP addresses, given as addresses, CIDR ranges or the word {@code loopback}. No name is ever looked up. */
public final class AddressRanges {
    public static final AddressRanges NONE = new AddressRanges(List.of(), List.of());

    private static final Pattern FORM =
            Pattern.compile("(\\d{1,3}(\\.\\d{1,3}){3}|[\\p{XDigit}.]*:[\\p{XDigit}:.]+)(/\\d{1,3})?");

    private static final int MAX_ANSWERS = 1024;
    /** Room for an IPv6 address with brackets and a zone. */
    private static final int MAX_LENGTH = 80;

    private final List<String> written;
    private final List<IPAddress> ranges;
    /** Parsing an address costs more than verifying an HMAC, and a proxy's comes with every request. */
    private final Map<String, Boolean> answers = new ConcurrentHashMap<>();

    private AddressRanges(List<String> written, List<IPAddress> ranges) {
        this.written = written;
        this.ranges = ranges;
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static AddressRanges of(List<String> written) {
        List<IPAddress> ranges = written.stream()
                .flatMap(text -> "loopback".equals(text) ? Stream.of("127.0.0.0/8", "::1") : Stream.of(text))
                .map(
                        text -> read(text)
                                .orElseThrow(
                                        () -> ProblemException.invalid(
                                                "sources",
                                                Text.quote(text)
                                                        + " is not an address. Write it like 10.0.0.7, 10.0.0.0/8, fd00::/8 or loopback.")))
                .map(address -> address.isPrefixed() ? address.toPrefixBlock() : address)
                .toList();
        return new AddressRanges(List.copyOf(written), ranges);
    }

    /** Reads a comma-separated list. */
    public static AddressRanges parse(String commaSeparated) {
        return of(Arrays.stream(commaSeparated.split(","))
                .map(String::strip)
                .filter(text -> !text.isEmpty())
                .toList());
    }

    /** An IPv4-mapped IPv6 address counts as its IPv4 address. */
    public boolean contains(String address) {
        if (ranges.isEmpty() || address.length() > MAX_LENGTH || address.contains("/")) {
            return false;
        }
        Boolean answer = answers.get(address);
        if (answer == null) {
            if (answers.size() >= MAX_ANSWERS) {
                answers.clear();
            }
            answer = lookUp(address);
            answers.put(address, answer);
        }
        return answer;
    }

    private boolean lookUp(String address) {
        return read(address.replaceAll("^\\[|%.*|]$", ""))
                .filter(parsed -> ranges.stream().anyMatch(range -> range.contains(parsed)))
                .isPresent();
    }

    public boolean isEmpty() {
        return ranges.isEmpty();
    }

    @JsonValue
    public List<String> written() {
        return written;
    }

    private static Optional<IPAddress> read(String text) {
        return Optional.of(text)
                .filter(FORM.asMatchPredicate())
                .map(valid -> new IPAddressString(valid).getAddress())
                .map(address -> address.isIPv6() && address.toIPv6().isIPv4Mapped() ? address.toIPv4() : address);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AddressRanges that && written.equals(that.written);
    }

    @Override
    public int hashCode() {
        return written.hashCode();
    }

    @Override
    public String toString() {
        return String.join(", ", written);
    }
}
