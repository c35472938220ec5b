import isorisk


def run(study, folder="."):
    return isorisk.run(isorisk.build_study(study, folder=folder))


def risks(result):
    return [receptor.individual_risk for receptor in result.receptors]


def warned(result, words):
    return any(words in warning for warning in result.warnings)
