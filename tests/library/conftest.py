import os

# Before datasets is imported, so that nothing that it does can reach a host.
os.environ["HF_HUB_OFFLINE"] = os.environ["HF_DATASETS_OFFLINE"] = "1"
