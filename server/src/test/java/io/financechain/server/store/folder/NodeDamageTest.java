package io.financechain.server.store.folder;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.TestCluster;
import io.financechain.server.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class NodeDamageTest {
  @RegisterExtension final TestCluster cluster = new TestCluster();

  @Test
  void aNodeOutlivesATornWriteAndIsNeverToldToRebuild() throws IOException {
    cluster.start(cluster.prepare("n1", "n2", "n3"));
    TestServer node = cluster.node("n3");
    StoppedFolder folder = new StoppedFolder(node.data());
    node.write(deposit("a", "1"));
    cluster.awaitSettled();
    byte[] mark = Files.readAllBytes(folder.mark());
    node.write(deposit("a", "2"));
    cluster.awaitSettled();
    node.stop();
    StoppedFolder.overwrite(folder.log(), Files.size(folder.log()) - 99, new byte[99]);

    assertThat(folder.run("verify").err())
        .contains("acknowledged writes are missing", "on an empty folder")
        .doesNotContain("rebuild", "backup");

    Files.write(folder.mark(), mark);
    assertThat(folder.run("verify").err()).isEmpty();
    node.start();
    cluster.awaitSettled();
    node.stop();
    assertThat(folder.run("verify").out()).contains("2 transactions", "sum of balances 3.00");
  }
}
