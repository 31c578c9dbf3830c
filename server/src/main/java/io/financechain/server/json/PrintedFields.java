package io.financechain.server.json;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import io.financechain.v1.AdminServiceProto;
import io.financechain.v1.LedgerServiceProto;
import java.util.HashSet;
import java.util.Set;

/**
 * The fields that JSON shows even when they are empty. Those that were added to a message of
 * version 0.1 with a number from 20 on are not among them, so that its verifiers read what uses
 * none.
 */
public final class PrintedFields {
  private static final int FIRST_ADDED = 20;

  private PrintedFields() {}

  public static boolean isAlways(FieldDescriptor field) {
    return !field.hasPresence() && field.getNumber() < FIRST_ADDED;
  }

  static Set<FieldDescriptor> always() {
    Set<FieldDescriptor> fields = new HashSet<>();
    Set<FileDescriptor> seen = new HashSet<>();
    add(LedgerServiceProto.getDescriptor(), seen, fields);
    add(AdminServiceProto.getDescriptor(), seen, fields);
    return fields;
  }

  private static void add(
      FileDescriptor file, Set<FileDescriptor> seen, Set<FieldDescriptor> fields) {
    if (seen.add(file)) {
      file.getMessageTypes().forEach(type -> add(type, fields));
      file.getDependencies().forEach(imported -> add(imported, seen, fields));
    }
  }

  private static void add(Descriptor type, Set<FieldDescriptor> fields) {
    type.getFields().stream().filter(PrintedFields::isAlways).forEach(fields::add);
    type.getNestedTypes().forEach(nested -> add(nested, fields));
  }
}
