package io.financechain.load.drivers;

import com.google.rpc.Code;

/**
 * How operations ended.
 *
 * @param refusals by the ledger's rules, such as for lack of funds
 * @param shed refused as OVERLOADED
 * @param errors anything else, whose outcome may be unknown
 */
public record Counts(long successes, long refusals, long shed, long errors) {
  public static final Counts NONE = new Counts(0, 0, 0, 0);
  public static final Counts SUCCESS = new Counts(1, 0, 0, 0);
  static final Counts REFUSAL = new Counts(0, 1, 0, 0);
  static final Counts SHED = new Counts(0, 0, 1, 0);
  static final Counts ERROR = new Counts(0, 0, 0, 1);

  static Counts ofHttpStatus(int status) {
    return switch (status) {
      case 200, 201 -> SUCCESS;
      case 404, 409, 422 -> REFUSAL;
      case 429 -> SHED;
      default -> ERROR;
    };
  }

  static Counts ofGrpcStatus(int status) {
    return switch (status) {
      case Code.OK_VALUE -> SUCCESS;
      case Code.NOT_FOUND_VALUE, Code.ALREADY_EXISTS_VALUE, Code.FAILED_PRECONDITION_VALUE ->
          REFUSAL;
      case Code.RESOURCE_EXHAUSTED_VALUE -> SHED;
      default -> ERROR;
    };
  }

  public long total() {
    return successes + refusals + shed + errors;
  }

  Counts minus(Counts other) {
    return plus(other.times(-1));
  }

  public Counts plus(Counts other) {
    return new Counts(
        successes + other.successes,
        refusals + other.refusals,
        shed + other.shed,
        errors + other.errors);
  }

  public Counts times(int count) {
    return new Counts(successes * count, refusals * count, shed * count, errors * count);
  }
}
