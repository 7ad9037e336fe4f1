// Playing a row's recording. review_audio.py made its URL, which always names a local file.

const player = byId("player");
let playedRow = null;

function playOrStop(row) {
  if (row === playedRow && !player.paused && !player.error) {
    player.pause();
    return;
  }
  playedRow = row;
  player.src = row.audio;
  player.play().then(
    () => say(label("Playing", "再生"), " ", audioName(row)),
    (error) => {
      if (error.name !== "AbortError") reportUnplayable(row); // that one only means it was stopped
    },
  );
}

function audioName(row) {
  const path = new URL(row.audio, location.href).pathname;
  try {
    return shown(decodeURIComponent(path));
  } catch {
    return shown(path); // the name is not UTF-8
  }
}

function reportUnplayable(row) {
  warn(
    label(
      "Cannot play this file. It is missing, the page was moved, or the browser lacks its format:",
      "再生できません。ファイルがないか、ページが移動されたか、未対応の形式です:",
    ),
    " ",
    audioName(row),
  );
}
