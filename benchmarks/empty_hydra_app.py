"""The peer for the overhead figure: Hydra's own multirun over cutlab's configs, with jobs that do nothing."""

import hydra


@hydra.main(config_path="pkg://conf", config_name="config", version_base="1.3")
def main(_: object) -> None:
    pass


if __name__ == "__main__":
    main()
