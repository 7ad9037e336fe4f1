"""Which hits and occurrences are scored, against each other and over how much speech, as in KWSEval."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from math import inf

from jvs.errors import InputError, option
from jvs.formats.corrections.resaving import id_key, is_converted_id
from jvs.formats.files.streams import StrPath
from jvs.formats.tables.shapes import audio_name
from jvs.formats.transcripts.reader import ReadOptions, Rows
from jvs.search.excerpts import Excerpt, covered_seconds, read_ecf, trial_seconds
from jvs.search.files import Keyword, read_keywords
from jvs.search.hit_lists import HitList
from jvs.search.recordings import Recordings
from jvs.search.references import Occurrence, Reference
from jvs.search.values import Detection, Judged, Span, judge

_IS_CONVERTIBLE = re.compile(r"\d{12,}|\d+[Ee]\d+|\d+(?:[-/]\d+){1,2}").fullmatch
_NOTICES = {
    "stray": "Utterances with hits that the reference lacks",
    "channel": "Channels with hits that the reference lacks",
    "pooled": "Recordings of several channels whose hits name none, and so may match any",
    "zeros": "Utterances that may have lost their leading zeros, as the reference has both spellings",
    "outside": "Hits outside the excerpts, which do not count",
    "unscored": "Hits and occurrences in NOSCORE regions, which do not count here but do in KWSEval",
}


class Trials:
    """The hits, the reference and the excerpts, all under the reference's names for recordings."""

    def __init__(self, hits: HitList, path: StrPath, reference: Reference, ecf: StrPath | None) -> None:
        self._hits, self._path, self._reference = hits, path, reference
        self._remarks = defaultdict[str, Counter[str]](Counter)
        recordings = Recordings(reference.channels)
        listed = read_ecf(ecf) if ecf else []
        named = {name: recordings.of_audio(name, ecf or "") for name in {one.recording for one in listed}}
        self._excerpts = [one._replace(recording=one.recording and named[one.recording]) for one in listed]
        self._scored, self._unscored = _by_recording(self._excerpts), _by_recording(reference.unscored)
        names = {one.utterance for own in hits.detections.values() for one in own}
        self._places = recordings.of_hits(names, path)
        self._check_names(names, recordings)
        self._detections = {name: list(map(self._placed, own)) for name, own in hits.detections.items()}
        # Where either side has no channel, none can be compared.
        self._pooled = {one.utterance for own in self._detections.values() for one in own if not one.channel}
        for name, channels in reference.channels.items():
            if "" in channels:
                self._pooled.add(name)
            elif name in self._pooled and len(channels) > 1:
                self._remarks["pooled"][name] = 1

    def seconds(self, notices: list[str]) -> float:
        """The length of the speech, from the best source that there is."""
        remedy = option("ecf") + " or " + option("seconds") + " gives it"
        if self._excerpts:
            seconds, covered = trial_seconds(self._excerpts), covered_seconds(self._excerpts)
            if covered - seconds >= 1:
                cause = f"Some excerpts lie inside others, so {seconds:,.0f} s count, as in KWSEval; "
                notices.append(cause + option("seconds", round(covered)) + " counts all that they cover")
            return seconds
        if stated := self._hits.seconds:
            if max(stated) - min(stated) >= 1:
                cause = f"its rows give the speech as {min(stated):g} s and as {max(stated):g} s long; "
                raise InputError(cause + remedy, self._path)
            if any(channel for _, channel in self._places.values()):
                notices.append(
                    "The lattices' length counts each channel, and NIST's a recording once; " + remedy
                )
            return max(stated)
        notices.append("The length of the speech is taken from the reference's times; " + remedy)
        return sum(self._reference.ends.values())

    def judged(self, keywords: dict[Keyword, str]) -> dict[Keyword, Judged]:
        """Those that occur. Each comes with its id among the hits."""
        judged = {}
        for keyword, name in keywords.items():
            occurrences = defaultdict[str, list[Span | None]](list)
            for one in filter(self._keeps_occurrence, self._reference.occurrences(keyword)):
                occurrences[self._track(one.recording, one.channel)].append(one.span)
            if occurrences:
                kept = filter(self._keeps_hit, self._detections.get(name, []))
                tracked = [hit._replace(utterance=self._track(hit.utterance, hit.channel)) for hit in kept]
                judged[keyword] = judge(tracked, occurrences)
        return judged

    def notices(self) -> list[str]:
        """About what `judged` met."""
        notices = [
            f"{notice}: {found.total():,} (such as {min(found)})"
            for kind, notice in _NOTICES.items()
            if (found := self._remarks[kind])
        ]
        hits = [one for own in self._detections.values() for one in own]
        lowest = min((one.score for one in hits if one.is_accepted), default=inf)
        if any(one.score > lowest and not one.is_accepted for one in hits):
            notices.append("Some NO hits score above YES hits, so no one threshold gives these decisions")
        return notices

    def _check_names(self, names: set[str], recordings: Recordings) -> None:
        converted = sorted(name for name in names - self._places.keys() if is_converted_id(name))
        if converted and any(map(_IS_CONVERTIBLE, self._reference.channels.keys() - names)):
            cause = f"a spreadsheet seems to have turned an utterance's id into {converted[0]!r}"
            raise InputError(cause + "; search again, and import that column as text", self._path)
        for name in names & self._reference.channels.keys():
            if not names.issuperset(recordings.namesakes(name)):
                self._remarks["zeros"][name] = 1

    def _placed(self, hit: Detection) -> Detection:
        recording, named = self._places.get(hit.utterance) or (audio_name(hit.utterance), "")
        channel = hit.channel
        if self._hits.assumes_channel and (
            named or channel not in self._reference.channels.get(recording, ())
        ):
            channel = ""
        return hit._replace(utterance=recording, channel=channel or named)

    def _track(self, recording: str, channel: str) -> str:
        return recording if recording in self._pooled else f"{recording}\n{channel}"

    def _keeps_occurrence(self, one: Occurrence) -> bool:
        # KWSEval asks only whether a phrase's first word is in an excerpt.
        is_inside = self._is_inside(one.recording, one.channel, one.first_word)
        return is_inside and not self._is_unscored(one.recording, one.channel, one.span)

    def _keeps_hit(self, hit: Detection) -> bool:
        if not self._is_inside(hit.utterance, hit.channel, hit.span):
            self._remarks["outside"][f"in {hit.utterance}"] += 1
            return False
        if self._is_unscored(hit.utterance, hit.channel, hit.span):
            return False
        if (channels := self._reference.channels.get(hit.utterance)) is None:
            self._remarks["stray"][hit.utterance] = 1
        elif hit.utterance not in self._pooled and hit.channel not in channels:
            self._remarks["channel"][f"{hit.channel} of {hit.utterance}"] = 1
        return True

    def _is_inside(self, recording: str, channel: str, span: Span | None) -> bool:
        own = _on_channel(self._scored.get(recording, []), channel)
        return not self._scored or any(
            span is None or one.start <= span[0] <= span[1] <= one.end for one in own
        )

    def _is_unscored(self, recording: str, channel: str, span: Span | None) -> bool:
        own = _on_channel(self._unscored.get(recording, []), channel)
        is_unscored = span is not None and any(one.start <= sum(span) / 2 <= one.end for one in own)
        if is_unscored:
            self._remarks["unscored"][f"in {recording}"] += 1
        return is_unscored


def keywords_of(hits: HitList, path: StrPath, given: StrPath | Rows | None) -> dict[Keyword, str]:
    """The keywords to score, each with its id among the hits. A kwslist has only the ids."""
    if given is None and hits.keyword_file is None:
        if hits.text_fault:
            raise hits.text_fault
        return {keyword: keyword.id for keyword in hits.keywords.values()}
    if given is None and not os.path.isfile(hits.keyword_file or ""):  # noqa: PTH113  Path raises for a long name
        remedy = "give their list as " + option("keywords")
        raise InputError("a kwslist does not hold the keywords' texts; " + remedy, path)
    listed, notices = read_keywords(hits.keyword_file if given is None else given, ReadOptions())
    unclaimed = hits.keywords.keys() - {keyword.id for keyword in listed}
    resaved, found = {id_key(name): name for name in sorted(unclaimed)}, {}
    for keyword in listed:
        name = keyword.id if keyword.id in hits.keywords else resaved.pop(id_key(keyword.id), keyword.id)
        found[keyword._replace(is_oov=hits.keywords.get(name, keyword).is_oov)] = name
    if unlisted := hits.keywords.keys() - found.values():
        if len(unlisted) == len(hits.keywords):
            raise InputError(f"none of its ids, such as {min(unlisted)}, is in the list of keywords", path)
        notices.append(
            f"Ids that are not in the list of keywords: {len(unlisted):,} (such as {min(unlisted)})"
        )
    hits.notices += notices
    return found


def _by_recording(excerpts: Iterable[Excerpt]) -> dict[str, list[Excerpt]]:
    groups: dict[str, list[Excerpt]] = {}
    for one in excerpts:
        if one.recording:
            groups.setdefault(one.recording, []).append(one)
    return groups


def _on_channel(excerpts: list[Excerpt], channel: str) -> Iterable[Excerpt]:
    return (one for one in excerpts if not channel or one.channel in ("", channel))
