type: verification
