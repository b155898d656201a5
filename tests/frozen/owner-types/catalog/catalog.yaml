format: 1
ownerTypes:
  - id: on_call
    name: On call
    description: Is paged when the data is late.
    urn: urn:li:ownershipType:7f3c
