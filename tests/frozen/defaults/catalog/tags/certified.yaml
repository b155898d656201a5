name: Certified
