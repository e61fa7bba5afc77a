package io.qplane.server.mapping;

import io.qplane.core.network.Link;
import io.qplane.core.network.Qpu;
import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import io.qplane.server.model.FarmConfig;
import io.qplane.server.model.FarmConfig.LinkSetting;
import io.qplane.server.model.FarmConfig.QpuSetting;
import io.qplane.server.model.LinkKey;
import io.qplane.server.model.Refusal;
import io.qplane.server.model.Refusal.Code;
import io.qplane.v1.ChangeFarmRequest;
import io.qplane.v1.FarmChange;
import io.qplane.v1.FarmChange.LinkChange;
import io.qplane.v1.FarmChange.QpuChange;
import io.qplane.v1.LinkConfig;
import io.qplane.v1.QpuConfig;
import java.util.LinkedHashMap;
import java.util.Map;

/** Applies an operator's changes to a farm. */
public final class FarmChanges {
  private final Map<String, QpuSetting> qpus;
  private final Map<LinkKey, LinkSetting> links;

  private FarmChanges(FarmConfig farm) {
    qpus = new LinkedHashMap<>(farm.qpus());
    links = new LinkedHashMap<>(farm.links());
  }

  /** Returns the farm after all the changes, or throws for the first that cannot be made. */
  public static FarmConfig apply(FarmConfig farm, ChangeFarmRequest request) {
    FarmChanges draft = new FarmChanges(farm);
    request.getChangesList().forEach(draft::make);
    return new FarmConfig(draft.qpus, draft.links);
  }

  /** Returns the changes that build the farm from nothing. */
  public static ChangeFarmRequest building(FarmConfig farm) {
    ChangeFarmRequest.Builder request = ChangeFarmRequest.newBuilder();
    for (QpuSetting each : farm.qpus().values()) {
      request
          .addChangesBuilder()
          .getAddQpuBuilder()
          .setId(each.qpu().id())
          .setConfig(message(each));
    }
    for (LinkSetting each : farm.links().values()) {
      request
          .addChangesBuilder()
          .getAddLinkBuilder()
          .setA(each.link().a())
          .setB(each.link().b())
          .setConfig(message(each));
    }
    return request.build();
  }

  static QpuConfig message(QpuSetting setting) {
    Qpu qpu = setting.qpu();
    return QpuConfig.newBuilder()
        .setQubits(qpu.qubits())
        .setT1Ps(qpu.t1Picos())
        .setT2Ps(qpu.t2Picos())
        .setMaxCircuits(qpu.maxCircuits() == Qpu.UNLIMITED ? 0 : qpu.maxCircuits())
        .setRepeater(qpu.repeater())
        .setSwapSuccess(qpu.swapSuccess())
        .setCommunicationQubits(
            qpu.communicationQubits() == Qpu.UNLIMITED ? 0 : qpu.communicationQubits())
        .setDraining(setting.draining())
        .setDown(setting.down())
        .build();
  }

  static LinkConfig message(LinkSetting setting) {
    return LinkConfig.newBuilder()
        .setEntanglementPs(setting.link().entanglementPicos())
        .setClassicalPs(setting.link().classicalPicos())
        .setDraining(setting.draining())
        .build();
  }

  private void make(FarmChange change) {
    switch (change.getChangeCase()) {
      case ADD_QPU -> add(change.getAddQpu());
      case UPDATE_QPU -> {
        QpuChange update = change.getUpdateQpu();
        QpuConfig before = message(qpu(update.getId()));
        put(update.getId(), before.toBuilder().mergeFrom(update.getConfig()).build());
      }
      case REMOVE_QPU -> {
        String id = qpu(change.getRemoveQpu()).qpu().id();
        qpus.remove(id);
        links.keySet().removeIf(link -> link.a().equals(id) || link.b().equals(id));
      }
      case ADD_LINK -> add(change.getAddLink());
      case UPDATE_LINK -> {
        LinkChange update = change.getUpdateLink();
        LinkSetting before = link(update.getA(), update.getB());
        LinkConfig after = message(before).toBuilder().mergeFrom(update.getConfig()).build();
        put(before.link().a(), before.link().b(), after);
      }
      case REMOVE_LINK ->
          links.remove(
              LinkKey.of(
                  link(change.getRemoveLink().getA(), change.getRemoveLink().getB()).link()));
      case CHANGE_NOT_SET -> throw new InputException("a change is empty or of an unknown kind.");
    }
  }

  private void add(QpuChange change) {
    String id = Words.checkId("QPU id", change.getId());
    QpuConfig config = change.getConfig();
    if (qpus.containsKey(id)) {
      throw new Refusal(Code.ALREADY_EXISTS, "QPU_EXISTS", "QPU " + id + " exists already.");
    }
    if (!config.hasQubits() || !config.hasT1Ps() || !config.hasT2Ps()) {
      throw new InputException("QPU " + id + ": a new QPU needs qubits, t1 and t2.");
    }
    put(id, config);
  }

  private void add(LinkChange change) {
    String a = qpu(change.getA()).qpu().id();
    String b = qpu(change.getB()).qpu().id();
    String name = "link " + a + "-" + b;
    if (links.containsKey(new LinkKey(a, b))) {
      throw new Refusal(Code.ALREADY_EXISTS, "LINK_EXISTS", name + " exists already.");
    }
    if (!change.getConfig().hasEntanglementPs() || !change.getConfig().hasClassicalPs()) {
      throw new InputException(
          name + ": a new link needs an entanglement and a classical latency.");
    }
    put(a, b, change.getConfig());
  }

  private void put(String id, QpuConfig config) {
    Qpu qpu =
        new Qpu(
            id,
            config.getQubits(),
            config.getT1Ps(),
            config.getT2Ps(),
            config.getMaxCircuits() == 0 ? Qpu.UNLIMITED : config.getMaxCircuits(),
            !config.hasRepeater() || config.getRepeater(),
            config.hasSwapSuccess() ? config.getSwapSuccess() : Qpu.DEFAULT_SWAP_SUCCESS,
            config.getCommunicationQubits() == 0 ? Qpu.UNLIMITED : config.getCommunicationQubits());
    qpus.put(id, new QpuSetting(qpu, config.getDraining(), config.getDown()));
  }

  private void put(String a, String b, LinkConfig config) {
    Link link = new Link(a, b, config.getEntanglementPs(), config.getClassicalPs());
    links.put(LinkKey.of(link), new LinkSetting(link, config.getDraining()));
  }

  private QpuSetting qpu(String id) {
    QpuSetting qpu = qpus.get(id);
    if (qpu == null) {
      throw FarmMessages.noQpu(id, qpus.keySet());
    }
    return qpu;
  }

  private LinkSetting link(String a, String b) {
    LinkKey key = new LinkKey(qpu(a).qpu().id(), qpu(b).qpu().id());
    LinkSetting link = links.get(key);
    if (link == null) {
      throw new Refusal(Code.NOT_FOUND, "UNKNOWN_LINK", "there is no link " + key.quoted() + ".");
    }
    return link;
  }
}
