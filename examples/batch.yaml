circuits:
  - {id: ghz, qasm: circuits/ghz_24.qasm}
  - {id: qft, qasm: circuits/qft_20.qasm, priority: 5}
  - {id: bell, qasm: circuits/bell.qasm}
  # Where the gates are not known yet, width and connectivity are enough.
  - {id: ansatz, width: 15, connectivity: 3.7, max_partitions: 2}
