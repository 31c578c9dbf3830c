package io.financechain.server.api.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.TestCluster;
import io.financechain.server.TestServer;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TracesTest {
  private static final String TRACE = "0af7651916cd43dd8448eb211c80319c";
  private static final String CALLER = "b7ad6b7169203331";

  @RegisterExtension final TestCluster cluster = new TestCluster();

  @Test
  void aTraceGoesThroughTheGatewayAndAForwardingNodeAlsoOneThatRecordsNothing() throws IOException {
    InMemorySpanExporter spans = InMemorySpanExporter.create();
    List<TestServer> nodes = cluster.prepare("n1", "n2", "n3");
    for (TestServer node : nodes.subList(0, 2)) {
      node.telemetry =
          OpenTelemetrySdk.builder()
              .setTracerProvider(
                  SdkTracerProvider.builder()
                      .addSpanProcessor(SimpleSpanProcessor.create(spans))
                      .build())
              .build();
    }
    cluster.start(nodes);
    assertThat(TestCluster.status(nodes.get(0)).getLedgers(0).getLeader()).isEqualTo("n1");

    List<SpanData> both = deposit(nodes.get(1), "00-" + TRACE + "-" + CALLER + "-01", spans);
    assertThat(both).extracting(SpanData::getTraceId).containsExactly(TRACE, TRACE);
    assertThat(both)
        .extracting(SpanData::getParentSpanId)
        .containsExactly(both.get(1).getSpanId(), CALLER);
    assertThat(both.get(0).getSpanContext().getTraceState().get("shop")).isEqualTo("7");
    assertThat(deposit(nodes.get(2), "00-" + TRACE + "-" + CALLER + "-01", spans))
        .extracting(SpanData::getParentSpanId)
        .containsExactly(CALLER);
    assertThat(deposit(nodes.get(0), "malformed", spans))
        .singleElement()
        .matches(span -> !span.getParentSpanContext().isValid());
  }

  private static List<SpanData> deposit(
      TestServer node, String parent, InMemorySpanExporter spans) {
    spans.reset();
    assertThat(
            node.http(
                "POST",
                "/v1/deposits",
                "{\"destination\":\"a\",\"amount\":\"1\"}",
                "traceparent",
                parent,
                "tracestate",
                "shop=7"))
        .startsWith("200");
    return spans.getFinishedSpanItems().stream()
        .filter(span -> span.getName().endsWith("/Deposit"))
        .toList();
  }
}
