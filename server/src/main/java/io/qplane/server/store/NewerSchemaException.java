package io.qplane.server.store;

/** A later release has migrated the database. Unlike other failures of a store, this one lasts. */
public final class NewerSchemaException extends StoreException {
  private static final long serialVersionUID = 1L;

  NewerSchemaException(String version) {
    super(
        "the database was written by a newer version of qplane (schema "
            + version
            + "). Upgrade this server, or restore a backup from before the upgrade.");
  }
}
