package io.financechain.server.cluster.raft;

import java.lang.reflect.Field;

/** Reads what our guards need of Ratis, and Ratis keeps private. */
public final class RatisFields {
  private RatisFields() {}

  public static <T> T get(Object owner, String name, Class<T> type) {
    try {
      Field field = owner.getClass().getDeclaredField(name);
      field.setAccessible(true);
      return type.cast(field.get(owner));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this version of Ratis has no " + name, e);
    }
  }
}
