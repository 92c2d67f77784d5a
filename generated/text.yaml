# Hashed words: pairs of terms, at the cost of the non-zeros alone.
name: Text
input: 65536
output: 4096
degree: 2
method: tensorsketch
