package dev.countersign.ejb.security.directory;

import com.unboundid.ldap.sdk.DN;
import com.unboundid.ldap.sdk.LDAPException;
import dev.countersign.core.Text;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads distinguished names. As {@link DN}s they compare as the directory compares them, whatever their case and spacing. */
final class DistinguishedNames {
    private DistinguishedNames() {}

    static DN parse(String text) {
        try {
            return new DN(text.strip());
        } catch (LDAPException e) {
            throw new IllegalArgumentException(
                    Text.quote(text)
                            + " is not a distinguished name. Write it in full, like cn=ops,ou=groups,dc=example,dc=org.",
                    e);
        }
    }

    /** Names separated by semicolons, since commas are part of a name. */
    static List<DN> parseAll(String text) {
        return split(text).map(DistinguishedNames::parse).toList();
    }

    static Stream<String> split(String text) {
        return Pattern.compile("(?<!\\\\);").splitAsStream(text).filter(name -> !name.isBlank());
    }

    /** The DNS domain that the {@code dc} parts spell, or an empty text. */
    static String domainOf(DN name) {
        return Stream.of(name.getRDNs())
                .filter(part -> part.hasAttribute("dc"))
                .map(part -> part.getAttributeValues()[0])
                .collect(Collectors.joining("."));
    }
}
