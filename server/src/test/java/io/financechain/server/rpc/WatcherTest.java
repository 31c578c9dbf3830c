package io.financechain.server.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.format.Proposals;
import io.financechain.server.Items;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.store.DataFolder;
import io.financechain.server.store.Store;
import io.financechain.v1.Transaction;
import io.financechain.v1.WatchRequest;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.Status;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WatcherTest {
  @TempDir Path folder;

  /** A transport with room for a set number of messages. */
  private static final class Consumer extends ServerCall<Void, Transaction> {
    final AtomicInteger room = new AtomicInteger();
    final BlockingQueue<Long> received = new LinkedBlockingQueue<>();
    final CountDownLatch begun = new CountDownLatch(1);

    @Override
    public boolean isReady() {
      return room.get() > 0;
    }

    @Override
    public void sendMessage(Transaction message) {
      room.decrementAndGet();
      received.add(message.getSequence());
    }

    @Override
    public void sendHeaders(Metadata headers) {
      begun.countDown();
    }

    @Override
    public void request(int count) {}

    @Override
    public void close(Status status, Metadata trailers) {}

    @Override
    public boolean isCancelled() {
      return false;
    }

    @Override
    public MethodDescriptor<Void, Transaction> getMethodDescriptor() {
      return null;
    }
  }

  @Test
  void itSendsOnlyWhatTheTransportHasRoomFor() throws InterruptedException {
    try (DataFolder data = DataFolder.open(folder);
        Ledgers ledgers =
            new Ledgers(
                data,
                null,
                Store.Limits.DEFAULT,
                store -> Engine.start(store, store::commit, Engine.Options.defaults()),
                ready -> {})) {
      List<Transaction> deposits =
          Collections.nCopies(2000, Proposals.of(Items.deposit("a", "1")).build());
      ledgers.call("", engine -> engine.submit(deposits)).join();
      Consumer consumer = new Consumer();
      Watcher watcher = new Watcher(ledgers, consumer, ended -> {});
      watcher.onMessage(WatchRequest::getDefaultInstance);
      consumer.begun.await();
      ledgers.call("", engine -> engine.submit(deposits)).join();
      assertThat(consumer.received).isEmpty();

      consumer.room.set(3000);
      watcher.onReady();
      for (long sequence = 1; sequence <= 3000; sequence++) {
        assertThat(consumer.received.take()).isEqualTo(sequence);
      }
      ledgers.call("", engine -> engine.submit(deposits)).join();
      assertThat(consumer.received).isEmpty();
    }
  }
}
