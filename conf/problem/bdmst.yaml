name: bdmst
