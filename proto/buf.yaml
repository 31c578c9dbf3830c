version: v2
lint:
  use:
    - STANDARD
    - COMMENTS
  except:
    # JSON shows enum values as they are named, and users write "FROZEN".
    - ENUM_VALUE_PREFIX
    # Every write returns a Receipt, and a Get call returns its resource.
    - RPC_REQUEST_RESPONSE_UNIQUE
    - RPC_RESPONSE_STANDARD_NAME
