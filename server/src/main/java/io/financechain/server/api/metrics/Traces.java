package io.financechain.server.api.metrics;

import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.opentelemetry.api.GlobalOpenTelemetry;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapGetter;
import org.jspecify.annotations.Nullable;

/**
 * Continues callers' W3C traces. With no OpenTelemetry it records nothing, and only passes on the
 * trace of a call that has one.
 */
public final class Traces {
  public static final Metadata.Key<String> PARENT =
      Metadata.Key.of("traceparent", Metadata.ASCII_STRING_MARSHALLER);
  public static final Metadata.Key<String> STATE =
      Metadata.Key.of("tracestate", Metadata.ASCII_STRING_MARSHALLER);

  private static final TextMapGetter<Metadata> HEADERS =
      new TextMapGetter<>() {
        @Override
        public Iterable<String> keys(Metadata headers) {
          return headers.keys();
        }

        @Override
        public @Nullable String get(@Nullable Metadata headers, String name) {
          return headers == null ? null : headers.get(key(name));
        }
      };

  private final @Nullable Tracer tracer;

  public Traces(@Nullable OpenTelemetry telemetry) {
    this.tracer = telemetry == null ? null : telemetry.getTracer("io.financechain");
  }

  /** Returns what OpenTelemetry's Java agent has set up, or null. */
  public static @Nullable OpenTelemetry installed() {
    return GlobalOpenTelemetry.isSet() ? GlobalOpenTelemetry.get() : null;
  }

  /** Returns the span of a call, or null if it has no trace. */
  public @Nullable Span begin(MethodDescriptor<?, ?> method, Metadata headers) {
    if (tracer == null && !headers.containsKey(PARENT)) {
      return null;
    }
    Context caller =
        W3CTraceContextPropagator.getInstance().extract(Context.root(), headers, HEADERS);
    Span span =
        tracer == null
            ? Span.fromContext(caller)
            : tracer
                .spanBuilder(method.getFullMethodName())
                .setParent(caller)
                .setSpanKind(SpanKind.SERVER)
                .setAttribute("rpc.system", "grpc")
                .setAttribute("rpc.method", method.getFullMethodName())
                .startSpan();
    return span.getSpanContext().isValid() ? span : null;
  }

  /** Has a call to another node continue a span. */
  public static void passOn(Span span, Metadata headers) {
    W3CTraceContextPropagator.getInstance()
        .inject(
            Context.root().with(span),
            headers,
            (carrier, name, value) -> headers.put(key(name), value));
  }

  /** A refusal is an outcome like any other, and only the server's own fault is an error. */
  public static void end(Span span, String actor, String outcome, boolean isFault) {
    span.setAttribute("financechain.actor", actor).setAttribute("financechain.outcome", outcome);
    if (isFault) {
      span.setStatus(StatusCode.ERROR, outcome);
    }
    span.end();
  }

  private static Metadata.Key<String> key(String name) {
    return name.equals(PARENT.name()) ? PARENT : STATE;
  }
}
