package dev.countersign.ejb;

import dev.countersign.core.Prerequisites;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;

/**
 * The network between the members of a grid, on loopback. Each member has an address of its own and is listed by a
 * relay in front of it, which can hold back all that goes to or from one member, as a pulled cable does.
 */
public final class TestGridNetwork implements AutoCloseable {
    private record Member(ServerSocket relay, InetSocketAddress behind) {}

    private final List<Member> members = new ArrayList<>();
    private final Queue<Closeable> sockets = new ConcurrentLinkedQueue<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private InetAddress cutOff;

    public TestGridNetwork(int size) {
        for (int i = 0; i < size; i++) {
            members.add(open("127.0.0." + (i + 2)));
        }
        members.forEach(member -> threads.execute(() -> accept(member)));
    }

    /** One member's settings, named without their prefix. */
    public Map<String, String> settings(int member) {
        return Map.of(
                "REPLAY_STORE", "grid",
                "GRID_MEMBERS", members.stream().map(TestGridNetwork::listed).collect(Collectors.joining(",")),
                "GRID_ADDRESS", listed(members.get(member)),
                "GRID_BIND", name(members.get(member).behind()));
    }

    public synchronized void cutOff(int member) {
        cutOff = members.get(member).behind().getAddress();
    }

    /** What was held back is delivered late. */
    public synchronized void heal() {
        cutOff = null;
        notifyAll();
    }

    @Override
    public void close() {
        threads.shutdownNow();
        sockets.forEach(TestGridNetwork::shut);
    }

    private Member open(String host) {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName(host))) {
            ServerSocket relay = new ServerSocket(0, 50, free.getInetAddress());
            sockets.add(relay);
            return new Member(relay, (InetSocketAddress) free.getLocalSocketAddress());
        } catch (IOException e) {
            return Prerequisites.missing("the loopback address " + host);
        }
    }

    private void accept(Member member) {
        try {
            while (true) {
                Socket caller = member.relay().accept();
                sockets.add(caller);
                threads.execute(() -> connect(caller, member));
            }
        } catch (IOException closed) {
            shut(member.relay());
        }
    }

    private void connect(Socket caller, Member member) {
        List<InetAddress> ends =
                List.of(caller.getInetAddress(), member.behind().getAddress());
        try {
            Socket callee =
                    new Socket(member.behind().getAddress(), member.behind().getPort());
            sockets.add(callee);
            threads.execute(() -> carry(callee, caller, ends));
            carry(caller, callee, ends);
        } catch (IOException notListening) {
            shut(caller);
        }
    }

    private void carry(Socket from, Socket to, List<InetAddress> ends) {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] buffer = new byte[16_384];
            while (true) {
                int count = from.getInputStream().read(buffer);
                awaitPassage(ends);
                if (count < 0) {
                    return;
                }
                to.getOutputStream().write(buffer, 0, count);
            }
        } catch (IOException | InterruptedException ended) {
            shut(to);
        }
    }

    private synchronized void awaitPassage(List<InetAddress> ends) throws InterruptedException {
        while (cutOff != null && ends.contains(cutOff)) {
            wait();
        }
    }

    private static String listed(Member member) {
        return name((InetSocketAddress) member.relay().getLocalSocketAddress());
    }

    private static String name(InetSocketAddress address) {
        return address.getAddress().getHostAddress() + ":" + address.getPort();
    }

    private static void shut(Closeable socket) {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
