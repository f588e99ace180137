# The site. Make it with `python scripts/make_site.py`, which runs the notebooks, takes out nbdev's
# directives and writes the reference before it renders. Every notebook has one place in the sidebar.
project:
  type: website
  output-dir: _site
  render:
    - nbs/**/*.ipynb
    - nbs/*.ipynb
    - nbs/reference/*.md
    - CONTRIBUTING.md

format:
  html:
    theme: default
    css: nbs/site.css
    toc: true
    fontsize: 16px
    html-math-method: katex

website:
  title: unitcat
  description: "Concatenative speech synthesis: a book that runs, and the synthesizer that it builds"
  page-navigation: true
  search: true
  sidebar:
    style: docked
    search: true
    collapse-level: 1
    contents:
      - section: Start
        contents:
          - nbs/index.ipynb
          - nbs/guide/speaking.ipynb
          - nbs/guide/voices.ipynb
          - nbs/guide/text.ipynb
          - nbs/guide/recordings.ipynb
          - nbs/guide/rebuilding.ipynb
          - nbs/explore.ipynb
      - section: Sound and statistics
        contents:
          - nbs/dsp/audio.ipynb
          - nbs/dsp/features.ipynb
          - nbs/dsp/pitch.ipynb
          - nbs/dsp/splice.ipynb
          - nbs/stats/gaussian.ipynb
          - nbs/stats/tree.ipynb
          - nbs/stats/viterbi.ipynb
      - section: From text to phones
        contents:
          - nbs/text/phones.ipynb
          - nbs/text/utterance.ipynb
          - nbs/text/normalize.ipynb
          - nbs/text/numbers.ipynb
          - nbs/text/dictionary.ipynb
          - nbs/text/lexicon.ipynb
          - nbs/text/homographs.ipynb
          - nbs/text/letter_alignment.ipynb
          - nbs/text/letter_to_sound.ipynb
          - nbs/text/syllables.ipynb
          - nbs/text/prosody.ipynb
          - nbs/text/phonology.ipynb
          - nbs/text/context.ipynb
          - nbs/text/frontend.ipynb
      - section: Recordings
        contents:
          - nbs/corpus/recording.ipynb
          - nbs/corpus/database.ipynb
          - nbs/corpus/align.ipynb
          - nbs/corpus/hmm.ipynb
          - nbs/corpus/adapt.ipynb
          - nbs/corpus/screening.ipynb
          - nbs/corpus/script.ipynb
      - section: Target costs (Sakai and Shu 2005)
        contents:
          - nbs/target/protocol.ipynb
          - nbs/target/spectrum.ipynb
          - nbs/target/duration.ipynb
          - nbs/target/f0.ipynb
          - nbs/evaluate/sakai_targets.ipynb
      - section: Join costs (Sakai et al. 2011)
        contents:
          - nbs/join/protocol.ipynb
          - nbs/join/gaussian.ipynb
          - nbs/join/tying.ipynb
          - nbs/join/special.ipynb
          - nbs/evaluate/sakai_joins.ipynb
      - section: A whole synthesizer
        contents:
          - nbs/selection/preselection.ipynb
          - nbs/selection/lattice.ipynb
          - nbs/selection/search.ipynb
          - nbs/evaluate/metrics.ipynb
          - nbs/evaluate/sakai2005.ipynb
          - nbs/evaluate/sakai_trials.ipynb
          - nbs/evaluate/sakai2011.ipynb
      - section: The Kalman-filter join (Vepa and King 2003)
        contents:
          - nbs/dsp/lsf.ipynb
          - nbs/dsp/centroids.ipynb
          - nbs/stats/kalman.ipynb
          - nbs/stats/ldm_em.ipynb
          - nbs/join/ldm.ipynb
          - nbs/join/baselines.ipynb
          - nbs/dsp/refilter.ipynb
          - nbs/selection/smoothing.ipynb
          - nbs/evaluate/vepa_stimuli.ipynb
          - nbs/evaluate/vepa_grid.ipynb
          - nbs/evaluate/vepa2003.ipynb
      - section: Closed-loop training (Akamine and Kagoshima 1998)
        contents:
          - nbs/dsp/marks.ipynb
          - nbs/dsp/psola.ipynb
          - nbs/clt/operator.ipynb
          - nbs/clt/segments.ipynb
          - nbs/clt/selective.ipynb
          - nbs/clt/analytic.ipynb
          - nbs/clt/restoring.ipynb
          - nbs/clt/inventory.ipynb
          - nbs/clt/speaking.ipynb
          - nbs/voice/clt.ipynb
          - nbs/evaluate/akamine_trials.ipynb
          - nbs/evaluate/akamine1998.ipynb
      - section: Segments of 5 ms (Hirai and Tenpaku 2004)
        contents:
          - nbs/dsp/mcep.ipynb
          - nbs/frames/segments.ipynb
          - nbs/frames/nearest.ipynb
          - nbs/join/kl.ipynb
          - nbs/frames/path.ipynb
          - nbs/frames/crossfade.ipynb
          - nbs/frames/pooling.ipynb
          - nbs/frames/correction.ipynb
          - nbs/frames/states.ipynb
          - nbs/frames/generation.ipynb
          - nbs/frames/speakers.ipynb
          - nbs/frames/repitch.ipynb
          - nbs/frames/channel.ipynb
          - nbs/frames/synthesis.ipynb
          - nbs/frames/resynthesis.ipynb
          - nbs/evaluate/hirai2004.ipynb
      - section: The best voice
        contents:
          - nbs/target/network.ipynb
          - nbs/target/learnt.ipynb
          - nbs/voice/prosody.ipynb
          - nbs/voice/best.ipynb
          - nbs/compare.ipynb
      - section: Listening tests
        contents:
          - nbs/evaluate/listening_sounds.ipynb
          - nbs/evaluate/listening.ipynb
          - nbs/evaluate/ratings.ipynb
          - nbs/evaluate/ratings_report.ipynb
      - section: Labs
        contents:
          - nbs/labs/checks.ipynb
          - nbs/labs/voice.ipynb
          - nbs/labs/join.ipynb
          - nbs/labs/listening.ipynb
      - section: Results and sources
        contents:
          - nbs/results.ipynb
          - nbs/papers.ipynb
          - nbs/glossary.ipynb
          - nbs/bibliography.ipynb
      - section: Reference
        contents:
          - nbs/reference/commands.md
          - nbs/reference/api.md
          - CONTRIBUTING.md
      - section: Plumbing
        contents:
          - section: Voices
            contents:
              - nbs/package.ipynb
              - nbs/speech.ipynb
              - nbs/voice/voice.ipynb
              - nbs/voice/presets.ipynb
              - nbs/voice/select.ipynb
              - nbs/voice/frames.ipynb
              - nbs/voice/frame_options.ipynb
              - nbs/voice/smoothing.ipynb
              - nbs/voice/controls.ipynb
              - nbs/voice/building.ipynb
              - nbs/voice/loading.ipynb
              - nbs/voice/parts.ipynb
              - nbs/voice/folder.ipynb
              - nbs/join/tracks.ipynb
          - section: Reading text
            contents:
              - nbs/text/encoding.ipynb
              - nbs/text/characters.ipynb
              - nbs/text/tokens.ipynb
              - nbs/text/quantities.ipynb
              - nbs/text/abbreviations.ipynb
              - nbs/text/ssml.ipynb
              - nbs/text/notation.ipynb
              - nbs/text/user_lexicon.ipynb
              - nbs/text/rules.ipynb
          - section: Reading corpora
            contents:
              - nbs/corpus/sources.ipynb
              - nbs/corpus/layout.ipynb
              - nbs/corpus/transcripts.ipynb
              - nbs/corpus/labels.ipynb
              - nbs/corpus/festival.ipynb
              - nbs/corpus/matching.ipynb
              - nbs/corpus/textgrid.ipynb
              - nbs/corpus/prepare.ipynb
              - nbs/corpus/report.ipynb
          - section: Experiments
            contents:
              - nbs/evaluate/bench.ipynb
              - nbs/evaluate/runner.ipynb
              - nbs/evaluate/sakai2005_runs.ipynb
              - nbs/evaluate/sakai2011_runs.ipynb
              - nbs/evaluate/sakai_pictures.ipynb
              - nbs/evaluate/vepa_ratings.ipynb
              - nbs/evaluate/vepa_measure.ipynb
              - nbs/evaluate/vepa_tables.ipynb
              - nbs/evaluate/hirai_measures.ipynb
          - section: The command line
            contents:
              - nbs/cli/main.ipynb
              - nbs/cli/speaking.ipynb
              - nbs/cli/making.ipynb
              - nbs/cli/studying.ipynb
              - nbs/cli/listening.ipynb
              - nbs/cli/module.ipynb
          - section: Utilities
            contents:
              - nbs/book.ipynb
              - nbs/plots.ipynb
              - nbs/errors.ipynb
              - nbs/files.ipynb
              - nbs/dsp/tape.ipynb
              - nbs/store.ipynb
              - nbs/work.ipynb
