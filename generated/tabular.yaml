# Rows of a table: all interactions of up to four columns.
name: Tabular
input: 28
output: 256
degree: 4
coef0: 1
