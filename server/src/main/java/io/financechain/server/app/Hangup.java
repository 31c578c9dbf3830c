package io.financechain.server.app;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.slf4j.LoggerFactory;

/** SIGHUP, which by default ends the process. */
public final class Hangup {
  private Hangup() {}

  /** Has each SIGHUP run an action instead, on a thread of its own. It replaces any earlier one. */
  public static void handle(Runnable action) {
    // The JDK's only way is sun.misc.Signal, and naming it is a warning that cannot be suppressed.
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      MethodHandle run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(action);
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance("HUP"),
              MethodHandleProxies.asInterfaceInstance(
                  handler, MethodHandles.dropArguments(run, 0, signal)));
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(Hangup.class).warn("This JVM cannot handle SIGHUP, which ends it", e);
    }
  }
}
