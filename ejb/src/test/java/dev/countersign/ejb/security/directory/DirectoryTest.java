package dev.countersign.ejb.security.directory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.unboundid.asn1.ASN1StreamReader;
import com.unboundid.ldap.listener.InMemoryDirectoryServer;
import com.unboundid.ldap.listener.InMemoryDirectoryServerConfig;
import com.unboundid.ldap.listener.InMemoryListenerConfig;
import com.unboundid.ldap.listener.interceptor.InMemoryInterceptedSearchEntry;
import com.unboundid.ldap.listener.interceptor.InMemoryInterceptedSimpleBindResult;
import com.unboundid.ldap.listener.interceptor.InMemoryOperationInterceptor;
import com.unboundid.ldap.protocol.ExtendedResponseProtocolOp;
import com.unboundid.ldap.protocol.LDAPMessage;
import com.unboundid.ldap.sdk.BindResult;
import com.unboundid.ldap.sdk.Control;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.LDAPResult;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.controls.PasswordExpiredControl;
import com.unboundid.ldif.LDIFReader;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.ScopedRole;
import dev.countersign.ejb.security.directory.DirectoryAnswer.Member;
import dev.countersign.ejb.security.directory.DirectoryAnswer.Wrong;
import java.io.BufferedReader;
import java.io.StringReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Failures, referrals and FreeIPA's layout, on the in-memory directory. */
class DirectoryTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final Member ADA = new Member("ada", Role.ADMIN);

    /** By host. Making keys is most of what these tests would cost. */
    private static final Map<String, TestCertificates> CERTIFICATES = new HashMap<>();

    @TempDir
    static Path folder;

    @AutoClose
    InMemoryDirectoryServer server;

    /** Accepts connections, by its backlog, and never answers. */
    @AutoClose
    ServerSocket silent;

    DirectoryUnderTest ldap;

    @BeforeEach
    void start() throws Exception {
        silent = new ServerSocket(0, 10, LOOPBACK);
        serve("127.0.0.1");
    }

    private void serve(String certified) throws Exception {
        if (!CERTIFICATES.containsKey(certified)) {
            CERTIFICATES.put(certified, TestCertificates.create(folder.resolve(certified), certified));
        }
        TestCertificates tls = CERTIFICATES.get(certified);
        InMemoryDirectoryServerConfig config = new InMemoryDirectoryServerConfig(Slapd.BASE);
        config.setSchema(null);
        config.setListenerConfigs(
                InMemoryListenerConfig.createLDAPSConfig(
                        "ldaps", LOOPBACK, 0, tls.server().getServerSocketFactory(), null),
                InMemoryListenerConfig.createLDAPConfig(
                        "starttls", LOOPBACK, 0, tls.server().getSocketFactory()),
                InMemoryListenerConfig.createLDAPConfig("plain", LOOPBACK, 0, null));
        config.addInMemoryOperationInterceptor(new InMemoryOperationInterceptor() {
            @Override
            public void processSearchEntry(InMemoryInterceptedSearchEntry found) {
                Entry entry = found.getSearchEntry().duplicate();
                if (entry.getDN().startsWith("uid=ranged") && entry.removeAttribute("memberOf")) {
                    entry.addAttribute("memberOf;range=0-0", "cn=first," + Slapd.BASE);
                    found.setSearchEntry(entry);
                }
            }

            @Override
            public void processSimpleBindResult(InMemoryInterceptedSimpleBindResult bind) {
                if (bind.getRequest().getBindDN().startsWith("uid=expired")) {
                    Control[] expired = {new PasswordExpiredControl()};
                    bind.setResult(new BindResult(
                            new LDAPResult(bind.getMessageID(), ResultCode.SUCCESS, null, null, null, expired)));
                }
            }
        });
        server = new InMemoryDirectoryServer(config);
        server.importFromLDIF(true, new LDIFReader(new BufferedReader(new StringReader(Slapd.people()))));
        server.startListening();
        ldap = new DirectoryUnderTest(Slapd.environment(url("ldaps"), tls.ca()));
    }

    @Test
    void eachGroupGivesItsRoleOnlyWithinItsOwnScope() throws Exception {
        String groups = ",ou=groups," + Slapd.BASE;
        DirectoryUnderTest scoped = ldap.with("ADMIN_GROUPS", "")
                .with("VIEWER_GROUPS", "")
                .with(
                        "SCOPED_GROUPS",
                        "admin shop-*,cart-* cn=admins" + groups + "; operator pay-* cn=viewers" + groups
                                + "; admin hr-* cn=operators" + groups);
        assertThat(scoped.logIn("ada"))
                .isEqualTo(new Member(
                        "ada",
                        Role.VIEWER,
                        List.of(ScopedRole.parse("admin cart-*,shop-*"), ScopedRole.parse("operator pay-*"))));
        assertThat(scoped.logIn("otto"))
                .isEqualTo(new Member("otto", Role.OPERATOR, List.of(ScopedRole.parse("admin hr-*"))));
        assertThat(scoped.logIn("nobody")).isEqualTo(new DirectoryAnswer.NoRole("nobody"));
        assertThat(scoped.check("vera").steps())
                .extracting(DirectoryReport.Finding::detail)
                .contains("operator within pay-*");
        for (String wrong :
                List.of("admin cn=admins" + groups, "root a-* cn=x", "admin a-*, b-* cn=x", "admin a/* cn=x")) {
            assertThatThrownBy(() -> ldap.with("SCOPED_GROUPS", wrong).directory())
                    .hasMessageStartingWith("COUNTERSIGN_LDAP_SCOPED_GROUPS");
        }
    }

    private String url(String listener) {
        return (listener.equals("ldaps") ? "ldaps" : "ldap") + "://127.0.0.1:" + server.getListenPort(listener);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ldaps", "starttls"})
    void aTrustedCertificateForAnotherHostFailsAtTls(String listener) throws Exception {
        assertThat(ldap.with("URL", url(listener)).logIn("ada")).isEqualTo(ADA);
        server.close();
        serve("ldap.example.org");
        assertThat(ldap.with("URL", url(listener)).failure("ada").step()).isEqualTo(DirectoryStep.TLS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ldaps", "starttls"})
    void theCertificateMustNameTheHostAsItIsConfigured(String listener) throws Exception {
        assertThat(ldap.with("URL", url(listener).replace("127.0.0.1", "localhost"))
                        .failure("ada")
                        .step())
                .isEqualTo(DirectoryStep.TLS);
        server.close();
        serve("localhost");

        assertThat(ldap.with("URL", url(listener).replace("127.0.0.1", "localhost"))
                        .logIn("ada"))
                .isEqualTo(ADA);
    }

    @Test
    void aStalledStartTlsHandshakeHoldsUpNoOtherLogin() throws Exception {
        Directory directory = ldap.with("TIMEOUT", "1m")
                .with("URL", "ldap://127.0.0.1:" + silent.getLocalPort())
                .directory();
        for (int login = 0; login < 2; login++) {
            new Thread(() -> directory.check(LoginName.parse("ada"))).start();
        }
        silent.setSoTimeout(30_000);

        try (Socket first = silent.accept();
                Socket second = silent.accept()) {
            for (Socket client : List.of(first, second)) {
                client.setSoTimeout(20_000);
                int id = LDAPMessage.readFrom(new ASN1StreamReader(client.getInputStream()), false)
                        .getMessageID();
                LDAPMessage goAhead =
                        new LDAPMessage(id, new ExtendedResponseProtocolOp(0, null, null, null, null, null));
                client.getOutputStream().write(goAhead.encode().encode());

                assertThat(client.getInputStream().read())
                        .as("the first byte of a TLS handshake")
                        .isEqualTo(0x16);
            }
        }
    }

    @Test
    void aRoleIsFoundBeyondTheRangeOfValuesThatTheServerSends() throws Exception {
        addIpaUser("ranged", "memberOf: cn=admins,ou=groups," + Slapd.BASE);

        assertThat(ipa().logIn("ranged")).isEqualTo(new Member("ranged", Role.ADMIN));
    }

    @Test
    void aServerWithoutStartTlsIsNotUsedInPlainText() {
        assertThat(ldap.with("URL", url("plain")).failure("ada").step()).isEqualTo(DirectoryStep.TLS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ldaps", "ldap"})
    @Timeout(60)
    void aSilentServerTimesOutAndTheNextOneAnswers(String scheme) throws Exception {
        String dead = scheme + "://127.0.0.1:" + silent.getLocalPort();
        assertThatThrownBy(() -> ldap.with("TIMEOUT", "100ms").with("URL", dead).logIn("ada"))
                .isInstanceOf(DirectoryException.class);
        assertThat(ldap.with("TIMEOUT", "2s")
                        .with("URL", dead + ", " + url("ldaps"))
                        .logIn("ada"))
                .isEqualTo(ADA);
    }

    @Test
    void checkReportsAStoppedServerThatFailoverHides() throws Exception {
        String stopped = url("starttls");
        server.shutDown("starttls", true);
        DirectoryUnderTest both = ldap.with("URL", stopped + " " + url("ldaps"));
        assertThat(both.logIn("ada")).isEqualTo(ADA);
        assertThat(both.failure("ada")).extracting("server", "step").containsExactly(stopped, DirectoryStep.CONNECT);
    }

    @Test
    void referralsAreNeitherFollowedNorFatal() throws Exception {
        server.add(
                "dn: ou=branch," + Slapd.BASE,
                "objectClass: referral",
                "ou: branch",
                "ref: ldap://127.0.0.1:" + silent.getLocalPort() + "/ou=branch," + Slapd.BASE);
        addIpaUser("far", "memberOf: cn=far,ou=branch," + Slapd.BASE, "memberOf: cn=deleted," + Slapd.BASE);
        assertThat(ldap.logIn("ada")).isEqualTo(ADA);
        assertThat(ipa().with("NESTED_GROUPS", "true").logIn("far")).isEqualTo(new Member("far", Role.OPERATOR));
        silent.setSoTimeout(1);
        assertThatThrownBy(silent::accept).isInstanceOf(SocketTimeoutException.class);
    }

    @Test
    void freeIpaUsersAreFoundOnceAndLockedOrExpiredOnesAreRefused() throws Exception {
        addIpaUser("ipa");
        addIpaUser("locked", "nsAccountLock: TRUE");
        addIpaUser("expired");
        server.add("dn: cn=compat," + Slapd.BASE, "objectClass: top");
        server.add("dn: uid=ipa,cn=compat," + Slapd.BASE, "objectClass: posixAccount", "uid: ipa");
        assertThat(ipa().logIn("ipa@EXAMPLE.ORG", "ipa-password")).isEqualTo(new Member("ipa", Role.OPERATOR));
        assertThat(ipa().logIn("locked")).isInstanceOf(DirectoryAnswer.Unknown.class);
        assertThat(ipa().logIn("expired"))
                .isEqualTo(new Wrong("expired", "The password has expired or was reset, and must be changed."));
    }

    @Test
    void aFreeIpaPasswordThatBindsIsRefusedOnceItsExpirationHasCome() throws Exception {
        addIpaUser("fresh", "krbPasswordExpiration: 20260109120001Z");
        addIpaUser("just-reset", "krbPasswordExpiration: 20260109120000Z");
        addIpaUser("garbled", "krbPasswordExpiration: soon");

        assertThat(ipa().logIn("fresh")).isEqualTo(new Member("fresh", Role.OPERATOR));
        for (String name : List.of("just-reset", "garbled")) {
            assertThat(ipa().logIn(name))
                    .isEqualTo(new Wrong(name, "The password has expired or was reset, and must be changed."));
        }
    }

    @Test
    void memberOfIsFollowedUpwardsWhenNestingIsOn() throws Exception {
        server.add("dn: cn=leads," + Slapd.BASE, "objectClass: top", "memberOf: cn=admins,ou=groups," + Slapd.BASE);
        addIpaUser("lead", "memberOf: cn=leads," + Slapd.BASE);
        assertThat(ipa().logIn("lead")).isEqualTo(new Member("lead", Role.OPERATOR));
        assertThat(ipa().with("NESTED_GROUPS", "true").logIn("lead")).isEqualTo(new Member("lead", Role.ADMIN));
    }

    @Test
    void aNameOfOver256CharactersIsUnknownEvenIfTheDirectoryHasIt() throws Exception {
        String longest = "n".repeat(256);
        addIpaUser(longest);
        addIpaUser(longest + "n");

        assertThat(ipa().logIn(longest)).isEqualTo(new Member(longest, Role.OPERATOR));
        assertThat(ipa().logIn(longest + "n")).isInstanceOf(DirectoryAnswer.Unknown.class);
    }

    @Test
    void theParentsOf500GroupsAreLookedUp() throws Exception {
        String link = "cn=link-%d,ou=groups," + Slapd.BASE;
        for (int i = 1; i <= 500; i++) {
            String parent = i == 500 ? "cn=admins,ou=groups," + Slapd.BASE : link.formatted(i + 1);
            server.add("dn: " + link.formatted(i), "objectClass: groupOfNames", "memberOf: " + parent);
        }
        // Each is among the operators too, which makes one group more than its part of the chain.
        addIpaUser("near", "memberOf: " + link.formatted(2));
        addIpaUser("far", "memberOf: " + link.formatted(1));
        DirectoryUnderTest nested = ipa().with("NESTED_GROUPS", "true");

        assertThat(nested.logIn("near")).isEqualTo(new Member("near", Role.ADMIN));
        assertThat(nested.logIn("far")).isEqualTo(new Member("far", Role.OPERATOR));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            URL          | https://ldap.example.org
            URL          | ldaps://user:hunter2@ldap.example.org
            CA_FILE      | no-such-file.pem
            BASE         | ''
            BASE         | example.org
            BIND_DN      | ''
            TIMEOUT      | 0s
            LAYOUT       | novell
            USER_FILTER  | (uid=ada)
            USER_FILTER  | (entryDN={dn})
            USER_FILTER  | (&(uid={user})
            ADMIN_GROUPS | admins
            """)
    void aWrongSettingIsRefusedByName(String setting, String value) {
        assertThatThrownBy(() -> ldap.with(setting, value).directory())
                .hasMessageStartingWith("COUNTERSIGN_LDAP_" + setting)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void freeIpaWithoutAServiceAccountIsRefusedByName() {
        assertThatThrownBy(() ->
                        ipa().with("BIND_DN", "").with("BIND_PASSWORD", "").directory())
                .hasMessageContainingAll("COUNTERSIGN_LDAP_BIND_DN", "FreeIPA");
    }

    private DirectoryUnderTest ipa() {
        return ldap.with("LAYOUT", "freeipa");
    }

    private void addIpaUser(String name, String... more) throws Exception {
        List<String> lines = new ArrayList<>(List.of(
                "dn: uid=" + name + ",ou=people," + Slapd.BASE,
                "objectClass: krbPrincipalAux",
                "uid: " + name,
                "userPassword: " + Slapd.passwordOf(name),
                "memberOf: CN=Operators, OU=Groups," + Slapd.BASE));
        lines.addAll(List.of(more));
        server.add(lines.toArray(String[]::new));
    }
}
