// The quantum Fourier transform on 20 qubits: every pair interacts.
OPENQASM 3.0;
include "stdgates.inc";
const int n = 20;
qubit[n] q;
bit[n] c;
for int i in [0:n - 2] {
  h q[i];
  for int j in [i + 1:n - 1] {
    cp(pi / 2 ** (j - i)) q[j], q[i];
  }
}
h q[n - 1];
c = measure q;
