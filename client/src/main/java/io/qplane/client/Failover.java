package io.qplane.client;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import com.google.protobuf.Empty;
import com.google.protobuf.Int32Value;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ForwardingClientCall.SimpleForwardingClientCall;
import io.grpc.ForwardingClientCallListener.SimpleForwardingClientCallListener;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/**
 * Polls the health of several servers and sends calls to the one that serves.
 *
 * <p>A server is left only for one that says it serves, so a slow leader keeps its calls. gRPC's
 * keepalive cannot do this job: it takes at least ten seconds to notice a paused peer.
 */
final class Failover {
  private static final long POLL_MILLIS = 250;
  private static final long SILENCE_NANOS = SECONDS.toNanos(1);
  private static final long PROBE_SECONDS = 5;

  // These two have the wire form of the health messages, and spare clients grpc-services.
  private static final MethodDescriptor<Empty, Int32Value> HEALTH_CHECK =
      MethodDescriptor.newBuilder(
              ProtoUtils.marshaller(Empty.getDefaultInstance()),
              ProtoUtils.marshaller(Int32Value.getDefaultInstance()))
          .setType(MethodDescriptor.MethodType.UNARY)
          .setFullMethodName("grpc.health.v1.Health/Check")
          .build();
  private static final int SERVING = 1;

  private final List<Thread> pollers = new ArrayList<>();
  private final CountDownLatch firstChoice = new CountDownLatch(1);

  @GuardedBy("this")
  private final Set<ManagedChannel> unheard;

  @GuardedBy("this")
  private final Set<Call<?, ?>> openCalls = new HashSet<>();

  @GuardedBy("this")
  private ManagedChannel active;

  @GuardedBy("this")
  private boolean activeServes;

  @GuardedBy("this")
  private long activeHeardNanos;

  private Failover(List<ManagedChannel> channels) {
    active = channels.get(0);
    unheard = new HashSet<>(channels);
  }

  /** Returns once a server serves, all have failed to say so, or two seconds have passed. */
  static Failover start(List<ManagedChannel> channels) {
    Failover failover = new Failover(channels);
    for (ManagedChannel channel : channels) {
      Thread poller = new Thread(() -> failover.poll(channel), "qplane-health");
      poller.setDaemon(true);
      failover.pollers.add(poller);
      poller.start();
    }
    try {
      failover.firstChoice.await(2, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return failover;
  }

  void stop() {
    pollers.forEach(Thread::interrupt);
  }

  <Q, R> ClientCall<Q, R> newCall(MethodDescriptor<Q, R> method, CallOptions options) {
    ManagedChannel channel = active();
    return new Call<>(channel, channel.newCall(method, options));
  }

  private synchronized ManagedChannel active() {
    return active;
  }

  private void poll(ManagedChannel channel) {
    try {
      while (!channel.isShutdown()) {
        heard(channel, serves(channel)).forEach(Call::abandon);
        MILLISECONDS.sleep(POLL_MILLIS);
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  private static boolean serves(ManagedChannel channel) {
    CallOptions options = CallOptions.DEFAULT.withDeadlineAfter(PROBE_SECONDS, SECONDS);
    try {
      return ClientCalls.blockingUnaryCall(
                  Connection.reconnecting(channel),
                  HEALTH_CHECK,
                  options,
                  Empty.getDefaultInstance())
              .getValue()
          == SERVING;
    } catch (StatusRuntimeException e) {
      return false;
    }
  }

  /** Returns the calls that are left on a server that is no longer the active one. */
  private synchronized List<Call<?, ?>> heard(ManagedChannel channel, boolean serves) {
    long now = System.nanoTime();
    boolean activeInDoubt = !activeServes || now - activeHeardNanos > SILENCE_NANOS;
    if (channel.equals(active) || (serves && activeInDoubt)) {
      active = channel;
      activeServes = serves;
      activeHeardNanos = now;
    }
    unheard.remove(channel);
    if (serves || unheard.isEmpty()) {
      firstChoice.countDown();
    }
    ManagedChannel current = active;
    return openCalls.stream().filter(call -> !call.channel.equals(current)).toList();
  }

  private synchronized void opened(Call<?, ?> call) {
    openCalls.add(call);
  }

  private synchronized void closed(Call<?, ?> call) {
    openCalls.remove(call);
  }

  /**
   * A call that another thread can end with UNAVAILABLE. Its owner may go on sending until it hears
   * of that, which gRPC forbids after a cancellation; hence the lock and the flag.
   */
  private final class Call<Q, R> extends SimpleForwardingClientCall<Q, R> {
    private final ManagedChannel channel;
    private volatile boolean abandoned;

    Call(ManagedChannel channel, ClientCall<Q, R> call) {
      super(call);
      this.channel = channel;
    }

    @Override
    public synchronized void start(Listener<R> listener, Metadata headers) {
      opened(this);
      super.start(
          new SimpleForwardingClientCallListener<R>(listener) {
            @Override
            public void onClose(Status status, Metadata trailers) {
              closed(Call.this);
              boolean ours = abandoned && status.getCode() == Status.Code.CANCELLED;
              super.onClose(
                  ours ? Status.UNAVAILABLE.withDescription("another server took over") : status,
                  trailers);
            }
          },
          headers);
    }

    @Override
    public synchronized void sendMessage(Q message) {
      if (!abandoned) {
        super.sendMessage(message);
      }
    }

    @Override
    public synchronized void halfClose() {
      if (!abandoned) {
        super.halfClose();
      }
    }

    @Override
    public synchronized void cancel(@Nullable String message, @Nullable Throwable cause) {
      super.cancel(message, cause);
    }

    synchronized void abandon() {
      abandoned = true;
      closed(this);
      super.cancel("another server took over", null);
    }
  }
}
