# The kernel of Text, by Hadamard transforms in place of FFTs.
name: Words
input: 65536
output: 4096
degree: 2
method: tensorsketch
domain: walsh
