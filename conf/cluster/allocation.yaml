name: allocation
