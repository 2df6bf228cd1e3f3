from kvalitet.queueing import FileQueue


def files_of(folder, sizes):
    for name, size in sizes.items():
        (folder / name).write_bytes(b"x" * size)
    return [str(folder / name) for name in sizes]


def test_a_thread_takes_the_rare_format_first_and_keeps_to_each_from_its_largest_file(tmp_path):
    sizes = {"a.pdf": 10, "b.dxf": 1, "c.pdf": 30, "d.DXF": 2, "e.pdf": 20}
    taken = []
    with FileQueue(1) as queue:
        for path in files_of(tmp_path, sizes):
            queue.submit(lambda path: taken.append(path[-5:]), path)
        queue.release()
    assert taken == ["d.DXF", "b.dxf", "c.pdf", "e.pdf", "a.pdf"]


def test_each_future_gets_its_own_call_s_outcome(tmp_path):
    paths = files_of(tmp_path, {"a.pdf": 1, "b.pdf": 2, "c.dwg": 3})
    with FileQueue(2) as queue:
        answered, failed, cancelled = (
            queue.submit(call, path) for call, path in zip((str, int, str), paths, strict=True)
        )
        missing = queue.submit(str, str(tmp_path / "gone.pdf"))
        assert cancelled.cancel()
        queue.release()
    assert (answered.result(), missing.result()) == (paths[0], str(tmp_path / "gone.pdf"))
    assert isinstance(failed.exception(), ValueError)
