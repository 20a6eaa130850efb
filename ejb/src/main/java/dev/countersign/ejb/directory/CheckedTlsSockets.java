package dev.countersign.ejb.directory;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;

/**
 * TLS sockets that check the certificate and the host name during the handshake. The JDK does the checking, because the
 * LDAP library's own check accepts any certificate for a loopback address, which is where a tunnel would end.
 */
final class CheckedTlsSockets extends SSLSocketFactory {
    private final SSLSocketFactory sockets;

    private CheckedTlsSockets(SSLSocketFactory sockets) {
        this.sockets = sockets;
    }

    static CheckedTlsSockets trustingTheJdk() {
        return new CheckedTlsSockets((SSLSocketFactory) SSLSocketFactory.getDefault());
    }

    /** Trusts the certificates in a PEM or DER file, and no others. */
    static CheckedTlsSockets trusting(String file) {
        try (InputStream in = Files.newInputStream(Path.of(file))) {
            KeyStore anchors = KeyStore.getInstance(KeyStore.getDefaultType());
            anchors.load(null, null);
            for (Certificate certificate :
                    CertificateFactory.getInstance("X.509").generateCertificates(withoutMark(in))) {
                anchors.setCertificateEntry("ca-" + anchors.size(), certificate);
            }
            if (anchors.size() == 0) {
                throw new IllegalArgumentException("the file holds no certificate.");
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(anchors);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return new CheckedTlsSockets(context.getSocketFactory());
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalArgumentException("it must name a readable file of CA certificates, as PEM or DER.", e);
        }
    }

    private static InputStream withoutMark(InputStream in) throws IOException {
        byte[] bytes = in.readAllBytes();
        String text = Text.ofFile(bytes);
        return new ByteArrayInputStream(text.contains("-----BEGIN") ? text.getBytes(UTF_8) : bytes);
    }

    private static Socket checked(Socket socket) {
        SSLSocket tls = (SSLSocket) socket;
        SSLParameters parameters = tls.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("LDAPS");
        tls.setSSLParameters(parameters);
        return tls;
    }

    @Override
    public Socket createSocket() throws IOException {
        return checked(sockets.createSocket());
    }

    @Override
    public Socket createSocket(Socket plain, String host, int port, boolean autoClose) throws IOException {
        return checked(sockets.createSocket(plain, host, port, autoClose));
    }

    @Override
    public Socket createSocket(String host, int port) throws IOException {
        return checked(sockets.createSocket(host, port));
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress local, int localPort) throws IOException {
        return checked(sockets.createSocket(host, port, local, localPort));
    }

    @Override
    public Socket createSocket(InetAddress host, int port) throws IOException {
        return checked(sockets.createSocket(host, port));
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) throws IOException {
        return checked(sockets.createSocket(host, port, local, localPort));
    }

    @Override
    public String[] getDefaultCipherSuites() {
        return sockets.getDefaultCipherSuites();
    }

    @Override
    public String[] getSupportedCipherSuites() {
        return sockets.getSupportedCipherSuites();
    }
}
