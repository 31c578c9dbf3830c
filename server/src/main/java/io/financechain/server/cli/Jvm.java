package io.financechain.server.cli;

import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.util.Locale;
import org.slf4j.LoggerFactory;
import org.slf4j.bridge.SLF4JBridgeHandler;

/** The settings of a process that is ours alone. */
final class Jvm {
  private static final String NAME_SECONDS = "5";

  private Jvm() {}

  /** It must come before any library is used. */
  static void prepare() {
    // Libraries would print times and numbers in the machine's own digits.
    Locale.setDefault(Locale.ROOT);
    // Both copies of Netty would take a stack trace for one buffer in 128.
    System.getProperties().putIfAbsent("io.netty.leakDetection.level", "disabled");
    System.getProperties()
        .putIfAbsent("io.grpc.netty.shaded.io.netty.leakDetection.level", "disabled");
    // It would load the flight recorder's classes, which no archive can hold.
    System.getProperties().putIfAbsent("io.grpc.netty.shaded.io.netty.jfr.enabled", "false");
    // A peer's container comes back at another address. The JDK and gRPC would each keep the old
    // for 30 seconds.
    System.getProperties().putIfAbsent("sun.net.inetaddr.ttl", NAME_SECONDS);
    System.getProperties().putIfAbsent("networkaddress.cache.ttl", NAME_SECONDS);
    // gRPC logs through java.util.logging.
    SLF4JBridgeHandler.removeHandlersForRootLogger();
    SLF4JBridgeHandler.install();
    if (Runtime.version().feature() >= 24) {
      silenceUnsafeWarning();
    }
  }

  /**
   * Protobuf and Netty use sun.misc.Unsafe, of which Java warns once. An operator can do nothing
   * about it, and a jar cannot give the flag that allows it.
   */
  private static void silenceUnsafeWarning() {
    try {
      Field warned = Class.forName("sun.misc.Unsafe").getDeclaredField("memoryAccessWarned");
      warned.setAccessible(true);
      warned.setBoolean(null, true);
    } catch (ReflectiveOperationException | InaccessibleObjectException e) {
      LoggerFactory.getLogger(Jvm.class).debug("This Java may warn of sun.misc.Unsafe", e);
    }
  }
}
