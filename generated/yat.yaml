# The yat kernel (x·y + 1)² / (‖x − y‖² + 1), by its random features RAY.
name: Yat
input: 31
kernel: imq
draws: 64
modulation:
  degree: 2
  coef0: 1
  method: tensorsketch
  split: true
  output: 64
