"""What methods and questions share: cones one by one, their waves, and sums modulo primes."""
