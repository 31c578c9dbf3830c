package io.financechain.load.drivers;

import com.google.protobuf.ByteString;
import io.financechain.v1.GetLedgerRequest;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.MethodDescriptor;
import java.io.InputStream;
import java.io.SequenceInputStream;

/**
 * Sends every request to one ledger. All have its name in the same field, and in protobuf a field
 * may be added at the end.
 */
record LedgerNamer(String ledger) implements ClientInterceptor {
  ByteString field() {
    return GetLedgerRequest.newBuilder().setLedger(ledger).build().toByteString();
  }

  @Override
  public <Q, A> ClientCall<Q, A> interceptCall(
      MethodDescriptor<Q, A> method, CallOptions options, Channel next) {
    ByteString field = field();
    return next.newCall(
        method.toBuilder(
                new MethodDescriptor.Marshaller<Q>() {
                  @Override
                  public InputStream stream(Q request) {
                    return new SequenceInputStream(method.streamRequest(request), field.newInput());
                  }

                  @Override
                  public Q parse(InputStream stream) {
                    return method.parseRequest(stream);
                  }
                },
                method.getResponseMarshaller())
            .build(),
        options);
  }
}
