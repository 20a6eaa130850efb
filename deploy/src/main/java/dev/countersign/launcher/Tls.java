package dev.countersign.launcher;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.TrustManagerFactory;

/** The server's certificate and key. When their files change, new connections get the new pair. */
final class Tls implements Supplier<SSLContext> {
    private static final Logger LOG = Logger.getLogger(Tls.class.getName());

    private record Loaded(X509Certificate certificate, SSLContext context) {}

    private final Path certificateFile;
    private final Path keyFile;
    private List<Long> seen;
    private Loaded loaded;

    Tls(Path certificateFile, Path keyFile) throws StartupException {
        this.certificateFile = certificateFile;
        this.keyFile = keyFile;
        seen = modified();
        loaded = load();
    }

    static Optional<Tls> fromSettings() throws StartupException {
        Optional<String> certificate = Environment.setting("TLS_CERTIFICATE_FILE");
        Optional<String> key = Environment.setting("TLS_KEY_FILE");
        if (certificate.isPresent() != key.isPresent()) {
            throw new StartupException(
                    "HTTPS needs both " + Pem.CERTIFICATE + " and " + Pem.KEY + ". Set the other too.");
        }
        return key.isEmpty()
                ? Optional.empty()
                : Optional.of(new Tls(Path.of(certificate.orElseThrow()), Path.of(key.get())));
    }

    @Override
    public SSLContext get() {
        return current().context();
    }

    /** Lets a call to ourselves accept our own certificate and no other, whichever names it bears. */
    void pin(HttpsURLConnection call) {
        Loaded own = current();
        call.setSSLSocketFactory(own.context().getSocketFactory());
        call.setHostnameVerifier((host, session) -> {
            try {
                return session.getPeerCertificates()[0].equals(own.certificate());
            } catch (SSLPeerUnverifiedException e) {
                return false;
            }
        });
    }

    private synchronized Loaded current() {
        List<Long> now = modified();
        if (!now.equals(seen)) {
            seen = now;
            try {
                loaded = load();
                LOG.info("HTTPS has taken up the changed certificate.");
            } catch (StartupException e) {
                LOG.warning("HTTPS keeps its earlier certificate: "
                        + String.valueOf(e.getMessage()).substring(StartupException.PREFIX.length()));
            }
        }
        return loaded;
    }

    private List<Long> modified() {
        return List.of(certificateFile.toFile().lastModified(), keyFile.toFile().lastModified());
    }

    private Loaded load() throws StartupException {
        X509Certificate[] chain = Pem.certificates(certificateFile);
        Instant end = chain[0].getNotAfter().toInstant();
        if (end.isBefore(Instant.now())) {
            TerminalLogHandler.say(
                    Level.WARNING,
                    "WARNING: the certificate in " + certificateFile + " expired at " + end + ". Renew it.");
        }
        try {
            // In memory only, so the password guards nothing.
            char[] none = new char[0];
            KeyStore store = KeyStore.getInstance("JKS");
            store.load(null, null);
            store.setKeyEntry("server", Pem.key(keyFile, chain[0].getPublicKey()), none, chain);
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            keys.init(store, none);
            TrustManagerFactory itself = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            itself.init(store);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), itself.getTrustManagers(), null);
            return new Loaded(chain[0], context);
        } catch (GeneralSecurityException | IOException e) {
            throw new StartupException(Pem.CERTIFICATE + " holds a certificate that this JDK cannot serve: " + e);
        }
    }
}
