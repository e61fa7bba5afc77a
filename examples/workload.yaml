# A mix of jobs for `qplane simulate`. Give each an `arrival` to replay a trace instead.
jobs:
  - {id: probe, width: 8, connectivity: 2, max_partitions: 1, run_time: 20s}
  - {id: vqe, width: 14, connectivity: 3.7, run_time: 4min}
  - {id: qft, qasm: circuits/qft_20.qasm, run_time: 1min}
  - {id: ghz, qasm: circuits/ghz_24.qasm, run_time: 30s, priority: 2}
  - {id: wide, width: 50, connectivity: 2, run_time: 2min}
