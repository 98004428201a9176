# Binder reads this file and ignores the one at the root. Both install the same lock file.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - make
  - pip
  - pip:
      - -r ../requirements.txt
