package dev.countersign.launcher;

import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;

/**
 * Waits for SIGTERM, SIGINT or SIGHUP. A shutdown hook would run concurrently with Payara's, which drops the requests
 * under way, and with the JDK's, which closes the log.
 */
final class StopSignal {
    private final CountDownLatch received = new CountDownLatch(1);

    static StopSignal listen() throws StartupException {
        StopSignal stop = new StopSignal();
        try {
            // By name, since the compiler's warning about this supported class cannot be suppressed.
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
            Object handler = Proxy.newProxyInstance(
                    StopSignal.class.getClassLoader(), new Class<?>[] {handlerType}, (proxy, method, arguments) -> {
                        stop.receive();
                        return null;
                    });
            for (String name : List.of("TERM", "INT", "HUP")) {
                signal.getMethod("handle", signal, handlerType)
                        .invoke(null, signal.getConstructor(String.class).newInstance(name), handler);
            }
        } catch (ReflectiveOperationException e) {
            throw new StartupException("this JVM does not pass signals on. Use a full JDK, without -Xrs.");
        }
        return stop;
    }

    void await() throws InterruptedException {
        received.await();
    }

    boolean await(Duration limit) throws InterruptedException {
        return received.await(limit.toMillis(), TimeUnit.MILLISECONDS);
    }

    private synchronized void receive() {
        if (received.getCount() == 0) {
            Runtime.getRuntime().halt(1);
        }
        TerminalLogHandler.say(Level.INFO, "Stopping Countersign. A second signal ends it at once.");
        received.countDown();
    }
}
