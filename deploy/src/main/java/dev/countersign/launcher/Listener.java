package dev.countersign.launcher;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;

/** The address and port to serve on. */
record Listener(InetAddress address, int port) {
    static Listener fromSettings() throws CannotStart {
        String port = Environment.setting("PORT").orElse("8080");
        if (!port.matches("[1-9]\\d{0,4}") || Integer.parseInt(port) > 65_535) {
            throw new CannotStart("COUNTERSIGN_PORT must be a number from 1 to 65535.");
        }
        try {
            return new Listener(
                    InetAddress.getByName(Environment.setting("BIND").orElse("127.0.0.1")), Integer.parseInt(port));
        } catch (UnknownHostException e) {
            throw new CannotStart("COUNTERSIGN_BIND must be an address of this machine, such as 127.0.0.1 or 0.0.0.0.");
        }
    }

    void requireFree() throws CannotStart {
        try (ServerSocket probe = new ServerSocket()) {
            probe.bind(new InetSocketAddress(address, port));
        } catch (IOException e) {
            throw new CannotStart("port " + port + " on " + address.getHostAddress() + " is taken or not available ("
                    + e.getMessage() + "). Stop what uses it, or set COUNTERSIGN_PORT or COUNTERSIGN_BIND.");
        }
    }

    /** Where this machine reaches the server. */
    String url() {
        InetAddress reachable = address.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : address;
        String host =
                reachable instanceof Inet6Address ? "[" + reachable.getHostAddress() + "]" : reachable.getHostAddress();
        return "http://" + host + ":" + port;
    }
}
