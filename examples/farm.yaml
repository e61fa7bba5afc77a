# Six QPUs in two rows:   q0 - q1 - q2
#                         |    |    |
#                         q3 - q4 - q5
defaults:
  qpu:  {t1: 350us, t2: 250us, max_circuits: 2, swap_success: 0.8}
  link: {entanglement: 500ns, classical: 400ns}
qpus:
  - {id: q0, qubits: 12}
  - {id: q1, qubits: 19, t2: 180us}
  - {id: q2, qubits: 16}
  - {id: q3, qubits: 14, repeater: false}
  - {id: q4, qubits: 18}
  - {id: q5, qubits: 10, t1: 500us, t2: 420us}
links:
  - {a: q0, b: q1, classical: 421.8ns}
  - {a: q1, b: q2}
  - {a: q3, b: q4}
  - {a: q4, b: q5, entanglement: 800ns}
  - {a: q0, b: q3}
  - {a: q1, b: q4}
  - {a: q2, b: q5}
